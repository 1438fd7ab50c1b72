#include "cups/options.h"

#include "base/length.h"
#include "printer/setup.h"

#include <strings.h>

/* clang-format off */
#define CHOICE(word, value) {(word), (value), false}
#define ALIAS(word, value) {(word), (value), true}
#define CHOICES(...) (const struct choice[]){__VA_ARGS__, {NULL, 0, false}}
#define SWITCH_ALIASES ALIAS("On", true), ALIAS("Auto", true), ALIAS("True", true), ALIAS("Yes", true), \
                       ALIAS("False", false), ALIAS("No", false)
#define SWITCH_ON CHOICES(CHOICE("On", true), CHOICE("Off", false), SWITCH_ALIASES)
#define SWITCH_OFF CHOICES(CHOICE("Off", false), CHOICE("On", true), SWITCH_ALIASES)
#define SHADES CHOICES(ALIAS("Saved", SHADE_SAVED), CHOICE("Light", SHADE_LIGHT), CHOICE("Medium", SHADE_MEDIUM), \
                       CHOICE("Normal", SHADE_NORMAL), CHOICE("Dark", SHADE_DARK))
#define TOGGLE(off, on) CHOICES(ALIAS("Saved", TOGGLE_SAVED), CHOICE(off, TOGGLE_OFF), CHOICE(on, TOGGLE_ON))
/* These words ask for nothing. Print dialogs send them unasked. */
#define IDLE(first, second) CHOICES(ALIAS(first, 0), ALIAS(second, 0))

#define TAKES_OFFSET "a length from -100mm to 100mm, in " LENGTH_UNITS
#define TAKES_MARGIN "points, or a length in " LENGTH_UNITS " such as 3mm, from 0 to the label's size"
#define TAKES_PITCH "a number from 0.2 to the limit of 40"
#define TAKES_CHARSET "a name such as utf-8 or windows-1251"

static const struct job_option options[OPTION_COUNT] = {
    [OPTION_BARCODE_DIRECTIVES] = {"BarcodeDirectives", SCOPE_JOB, SWITCH_ON, NULL, "Turn [[...]] into Barcodes"},
    [OPTION_BARCODE_ERRORS] = {"BarcodeErrors", SCOPE_JOB, CHOICES(CHOICE("Stop", false), CHOICE("Mark", true)), NULL,
                               "If a Barcode Is Wrong"},
    [OPTION_BARCODE_SIZE] = {"BarcodeSize", SCOPE_JOB,
                             CHOICES(CHOICE("Normal", BARCODE_SIZE_NORMAL), CHOICE("Small", BARCODE_SIZE_SMALL),
                                     CHOICE("Large", BARCODE_SIZE_LARGE)), NULL, "Barcode Size"},
    [OPTION_BAR_REDUCTION] = {"BarReduction", SCOPE_PAGES,
                              CHOICES(CHOICE("0", 0), CHOICE("1", 1), CHOICE("2", 2), CHOICE("3", 3)), NULL,
                              "Make Bars Thinner"},
    [OPTION_SNAP_BARCODES] = {"SnapBarcodes", SCOPE_JOB, SWITCH_ON, NULL, "Sharpen the Document's Own Barcodes"},
    [OPTION_CROP_TO_LABEL] = {"CropToLabel", SCOPE_JOB,
                              CHOICES(CHOICE("Auto", true), CHOICE("Off", false), SWITCH_ALIASES), NULL,
                              "Take the Label out of a Larger Page"},
    [OPTION_SHEET_REST] = {"SheetRest", SCOPE_JOB,
                           CHOICES(CHOICE("Auto", REST_AUTO), CHOICE("Print", REST_PRINT), CHOICE("Drop", REST_DROP)), NULL,
                           "The Rest of the Page"},
    [OPTION_SHEET_GRID] = {"SheetGrid", SCOPE_PAGES, CHOICES(CHOICE("None", 0)),
                           "COLUMNSxROWS, such as 3x10, each from 1 to 100", "Divide the Page Evenly"},
    [OPTION_CROP_BOX] = {"CropBox", SCOPE_PAGES, CHOICES(CHOICE("None", 0)),
                         "X,Y,W,H from the page's top left, such as 10mm,10mm,100mm,150mm", "The Label's Place on the Page"},
    [OPTION_HALFTONE] = {"Halftone", SCOPE_JOB,
                         CHOICES(CHOICE("Auto", HALFTONE_AUTO), CHOICE("Threshold", HALFTONE_THRESHOLD),
                                 CHOICE("Dither", HALFTONE_DITHER)), NULL, "Greys and Pictures"},
    [OPTION_OFFSET_X] = {"OffsetX", SCOPE_PAGES, IDLE("0mm", "0"), TAKES_OFFSET, "Shift Right"},
    [OPTION_OFFSET_Y] = {"OffsetY", SCOPE_PAGES, IDLE("0mm", "0"), TAKES_OFFSET, "Shift Down"},

    [OPTION_TEMPLATE] = {"template", SCOPE_JOB, NULL, "the name of an installed template", "The template for the job's rows"},
    [OPTION_SERIAL] = {"serial", SCOPE_JOB, NULL, "FIRST..LAST, such as A0001..A0500", "The numbers for {{serial}}"},
    [OPTION_COPIES_FROM] = {"copies-from", SCOPE_JOB, NULL, "the name of a column", "The column with each row's copies"},
    [OPTION_SHEET] = {"sheet", SCOPE_JOB, NULL, "the name or the number of a sheet", "The sheet that holds the rows"},
    [OPTION_DATE_ORDER] = {"date-order", SCOPE_JOB,
                           CHOICES(CHOICE("auto", DATES_UNSTATED), CHOICE("dmy", DATES_DMY), CHOICE("mdy", DATES_MDY),
                                   CHOICE("ymd", DATES_YMD)), NULL, "How to read a date such as 03/04/2027"},

    /* IPP's landscape is a quarter turn anticlockwise. cupsd passes the numbers, and people type the words. */
    [OPTION_ORIENTATION] = {"orientation-requested", SCOPE_PAGES,
                            CHOICES(CHOICE("7", ORIENTATION_UNSTATED), CHOICE("3", TURN_0), CHOICE("4", TURN_270),
                                    CHOICE("5", TURN_90), CHOICE("6", TURN_180), ALIAS("none", ORIENTATION_UNSTATED),
                                    ALIAS("portrait", TURN_0), ALIAS("landscape", TURN_270),
                                    ALIAS("reverse-landscape", TURN_90), ALIAS("reverse-portrait", TURN_180)), NULL,
                            "Turn the page"},
    [OPTION_LANDSCAPE] = {"landscape", SCOPE_PAGES, SWITCH_OFF, NULL, "Turn the page a quarter anticlockwise"},
    [OPTION_PRINT_SCALING] = {"print-scaling", SCOPE_PAGES,
                              CHOICES(CHOICE("auto", SCALING_AUTO), CHOICE("auto-fit", SCALING_AUTO),
                                      CHOICE("fit", SCALING_FIT), CHOICE("fill", SCALING_FILL),
                                      CHOICE("none", SCALING_NONE)), NULL, "How the page is scaled"},
    [OPTION_FIT_TO_PAGE] = {"fit-to-page", SCOPE_PAGES, SWITCH_OFF, NULL, "Enlarge or shrink the page to fit"},
    [OPTION_FITPLOT] = {"fitplot", SCOPE_PAGES, SWITCH_OFF, NULL, "An older name of fit-to-page"},
    [OPTION_MIRROR] = {"mirror", SCOPE_PAGES, SWITCH_OFF, NULL, "Flip the label"},
    [OPTION_NUMBER_UP] = {"number-up", SCOPE_PAGES,
                          CHOICES(CHOICE("1", 1), CHOICE("2", 2), CHOICE("4", 4), CHOICE("6", 6), CHOICE("9", 9),
                                  CHOICE("16", 16)), NULL, "Pages on each label"},
    [OPTION_NUMBER_UP_LAYOUT] = {"number-up-layout", SCOPE_JOB,
                                 CHOICES(CHOICE("lrtb", 0), CHOICE("lrbt", CELLS_UPWARDS),
                                         CHOICE("rltb", CELLS_LEFTWARDS), CHOICE("rlbt", CELLS_LEFTWARDS | CELLS_UPWARDS),
                                         CHOICE("tblr", CELLS_DOWN_FIRST), CHOICE("btlr", CELLS_DOWN_FIRST | CELLS_UPWARDS),
                                         CHOICE("tbrl", CELLS_DOWN_FIRST | CELLS_LEFTWARDS),
                                         CHOICE("btrl", CELLS_DOWN_FIRST | CELLS_LEFTWARDS | CELLS_UPWARDS)), NULL,
                                 "The order of those pages"},
    [OPTION_PAGE_RANGES] = {"page-ranges", SCOPE_PAGES, IDLE("1-", "1-2147483647"),
                            "up to 100 pages and ranges, such as 1,3-5,8-", "The pages to print"},
    [OPTION_PAGE_SET] = {"page-set", SCOPE_PAGES,
                         CHOICES(CHOICE("all", PAGE_SET_ALL), CHOICE("odd", PAGE_SET_ODD), CHOICE("even", PAGE_SET_EVEN)),
                         NULL, "Print only odd or even pages"},
    [OPTION_OUTPUT_ORDER] = {"outputorder", SCOPE_PAGES, CHOICES(CHOICE("normal", false), CHOICE("reverse", true)), NULL,
                             "The order of the labels"},
    [OPTION_COPIES] = {"copies", SCOPE_JOB, NULL, "a whole number from 1 to the limit of 9999", "Copies of each label"},
    [OPTION_COLLATE] = {"Collate", SCOPE_JOB, SWITCH_OFF, NULL, "Repeat the whole job for each copy"},
    [OPTION_DOCUMENT_HANDLING] = {"multiple-document-handling", SCOPE_JOB,
                                  CHOICES(CHOICE("separate-documents-uncollated-copies", false),
                                          CHOICE("separate-documents-collated-copies", true)), NULL,
                                  "IPP's name for Collate"},
    [OPTION_CHARSET] = {"charset", SCOPE_JOB, NULL, TAKES_CHARSET, "The character set of a text job"},
    [OPTION_DOCUMENT_CHARSET] = {"document-charset", SCOPE_JOB, NULL, TAKES_CHARSET, "IPP's name for charset"},
    [OPTION_CPI] = {"cpi", SCOPE_JOB, NULL, TAKES_PITCH, "Characters per inch in a text job"},
    [OPTION_LPI] = {"lpi", SCOPE_JOB, NULL, TAKES_PITCH, "Lines per inch in a text job"},
    [OPTION_PAGE_LEFT] = {"page-left", SCOPE_JOB, NULL, TAKES_MARGIN, "The left margin of a text job"},
    [OPTION_PAGE_RIGHT] = {"page-right", SCOPE_JOB, NULL, TAKES_MARGIN, "The right margin of a text job"},
    [OPTION_PAGE_TOP] = {"page-top", SCOPE_JOB, NULL, TAKES_MARGIN, "The top margin of a text job"},
    [OPTION_PAGE_BOTTOM] = {"page-bottom", SCOPE_JOB, NULL, TAKES_MARGIN, "The bottom margin of a text job"},
    [OPTION_WRAP] = {"wrap", SCOPE_JOB, SWITCH_ON, NULL, "Wrap the long lines of a text job"},

    [OPTION_SCALING] = {"scaling", SCOPE_LACKING, IDLE("100", "0"), NULL, NULL},
    [OPTION_NATURAL_SCALING] = {"natural-scaling", SCOPE_LACKING, IDLE("100", "0"), NULL, NULL},
    [OPTION_PPI] = {"ppi", SCOPE_LACKING, CHOICES(ALIAS("0", 0)), NULL, NULL},
    [OPTION_POSITION] = {"position", SCOPE_LACKING, CHOICES(ALIAS("center", 0)), NULL, NULL},
    [OPTION_PAGE_BORDER] = {"page-border", SCOPE_LACKING, CHOICES(ALIAS("none", 0)), NULL, NULL},
    [OPTION_PAGE_LABEL] = {"page-label", SCOPE_LACKING, NULL, NULL, NULL},
    [OPTION_PRETTYPRINT] = {"prettyprint", SCOPE_LACKING, SWITCH_OFF, NULL, NULL},
    [OPTION_COLUMNS] = {"columns", SCOPE_LACKING, CHOICES(ALIAS("1", 0)), NULL, NULL},
    [OPTION_BRIGHTNESS] = {"brightness", SCOPE_LACKING, CHOICES(ALIAS("100", 0)), NULL, NULL},
    [OPTION_GAMMA] = {"gamma", SCOPE_LACKING, CHOICES(ALIAS("1000", 0)), NULL, NULL},
    [OPTION_BOOKLET] = {"booklet", SCOPE_LACKING, SWITCH_OFF, NULL, NULL},

    [OPTION_DARKNESS] = {"Darkness", SCOPE_PRINTER, SHADES, "a number from 1 to 30", "How hot the head gets"},
    [OPTION_CUPS_DARKNESS] = {"cupsDarkness", SCOPE_PRINTER, SHADES, NULL, "CUPS' name for a DYMO's Darkness"},
    [OPTION_PRINT_RATE] = {"zePrintRate", SCOPE_PRINTER, NULL, "inches a second, or a level", "The print speed"},
    [OPTION_LABEL_TOP] = {"zeLabelTop", SCOPE_PRINTER, NULL, "dots from -120 to 120", "Where printing starts"},
    [OPTION_TEAR_OFF] = {"zeTearOffPosition", SCOPE_PRINTER, NULL, "dots from -120 to 120", "Where a label stops"},
    [OPTION_MEDIA_TRACKING] = {"zeMediaTracking", SCOPE_PRINTER,
                               CHOICES(ALIAS("Saved", TRACKING_SAVED), CHOICE("Web", TRACKING_GAP),
                                       CHOICE("Mark", TRACKING_MARK), CHOICE("Continuous", TRACKING_CONTINUOUS)), NULL,
                               "How the printer finds the next label"},
    [OPTION_MEDIA_TYPE] = {"MediaType", SCOPE_PRINTER,
                           CHOICES(ALIAS("Saved", STOCK_SAVED), CHOICE("Direct", STOCK_DIRECT),
                                   CHOICE("Thermal", STOCK_TRANSFER), CHOICE("Standard", STOCK_STANDARD),
                                   CHOICE("Durable", STOCK_DURABLE), CHOICE("BlackRed", STOCK_BLACK_RED),
                                   CHOICE("DieCut", STOCK_DIE_CUT), CHOICE("ContinuousLabel", STOCK_CONTINUOUS_LABEL),
                                   CHOICE("ContinuousPaper", STOCK_CONTINUOUS_PAPER)), NULL, "The kind of stock"},
    [OPTION_INPUT_SLOT] = {"InputSlot", SCOPE_PRINTER,
                           CHOICES(ALIAS("Saved", FEEDER_SAVED), CHOICE("Auto", FEEDER_AUTOMATIC),
                                   CHOICE("Roll", FEEDER_LEFT), CHOICE("Roll2", FEEDER_RIGHT)), NULL, "The roll to use"},
    [OPTION_PRINT_MODE] = {"zePrintMode", SCOPE_PRINTER,
                           CHOICES(ALIAS("Saved", MODE_SAVED), CHOICE("Tear", MODE_TEAR), CHOICE("Peel", MODE_PEEL),
                                   CHOICE("Rewind", MODE_REWIND), CHOICE("Applicator", MODE_APPLICATOR),
                                   CHOICE("Cutter", MODE_CUT), CHOICE("PartialCutter", MODE_PARTIAL_CUT)), NULL,
                           "What happens to a printed label"},
    [OPTION_CUT_INTERVAL] = {"CutInterval", SCOPE_PRINTER,
                             CHOICES(ALIAS("Saved", SETTING_SAVED), CHOICE("Job", CUT_AFTER_JOB)), "a number of labels",
                             "How often to cut"},
    [OPTION_ERROR_REPRINT] = {"zeErrorReprint", SCOPE_PRINTER, TOGGLE("Never", "Always"), NULL,
                              "Print a label again after an error"},
    [OPTION_PRINT_DIRECTION] = {"PrintDirection", SCOPE_PRINTER, TOGGLE("Normal", "Reversed"), NULL,
                                "Which end of the label comes out first"},
    [OPTION_DYMO_QUALITY] = {"DymoPrintQuality", SCOPE_PRINTER, TOGGLE("Text", "Graphics"), NULL, "The print quality"},
    [OPTION_DYMO_SPEED] = {"DymoPrintSpeed", SCOPE_PRINTER, TOGGLE("Normal", "High"), NULL, "The print speed"},
    [OPTION_BITMAP_ENCODING] = {"BitmapEncoding", SCOPE_PRINTER, CHOICES(CHOICE("RunLength", false), CHOICE("Z64", true)),
                                NULL, "How ZPL bitmaps are compressed"},
    [OPTION_REUSE_BACKGROUND] = {"ReuseBackground", SCOPE_PRINTER, SWITCH_OFF, NULL, "Send what labels share only once"},
    [OPTION_HALF_CUT] = {"HalfCut", SCOPE_PRINTER, SWITCH_OFF, NULL, "Cut the tape between labels, but not its backing"},
    [OPTION_CHAIN_PRINTING] = {"ChainPrinting", SCOPE_PRINTER, SWITCH_OFF, NULL, "Leave the last label in the printer"},
    [OPTION_PRINTER_STATUS] = {"PrinterStatus", SCOPE_PRINTER, SWITCH_ON, NULL, "Ask the printer for its status"},
};
/* clang-format on */

const struct job_option *option_of(enum option_id id)
{
    return &options[id];
}

const struct choice *option_choice(enum option_id id, const char *word)
{
    for (const struct choice *choice = options[id].choices; choice && choice->word; choice++)
        if (strcasecmp(choice->word, word) == 0)
            return choice;
    return NULL;
}

void option_describe(enum option_id id, struct buffer *text)
{
    const char *last = NULL;
    size_t count = 0;
    for (const struct choice *choice = options[id].choices; choice && choice->word; choice++) {
        if (choice->alias)
            continue;
        if (last)
            buffer_printf(text, "%s%s", count++ ? ", " : "", last);
        last = choice->word;
    }
    if (last && options[id].takes)
        buffer_printf(text, "%s%s", count++ ? ", " : "", last);
    buffer_printf(text, "%s%s", count ? " or " : "", options[id].takes ? options[id].takes : last ? last : "");
    buffer_add_byte(text, 0);
}
