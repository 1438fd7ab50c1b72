/* The fields that hold a code from a published list. In each list here, a space follows every code. */
#include "gs1/content.h"

#include <string.h>

/* ISO 3166-1 */
static const char countries[] =
    "004 008 010 012 016 020 024 028 031 032 036 040 044 048 050 051 052 056 060 064 068 070 072 074 076 084 086 090 "
    "092 096 100 104 108 112 116 120 124 132 136 140 144 148 152 156 158 162 166 170 174 175 178 180 184 188 191 192 "
    "196 203 204 208 212 214 218 222 226 231 232 233 234 238 239 242 246 248 250 254 258 260 262 266 268 270 275 276 "
    "288 292 296 300 304 308 312 316 320 324 328 332 334 336 340 344 348 352 356 360 364 368 372 376 380 384 388 392 "
    "398 400 404 408 410 414 417 418 422 426 428 430 434 438 440 442 446 450 454 458 462 466 470 474 478 480 484 492 "
    "496 498 499 500 504 508 512 516 520 524 528 531 533 534 535 540 548 554 558 562 566 570 574 578 580 581 583 584 "
    "585 586 591 598 600 604 608 612 616 620 624 626 630 634 638 642 643 646 652 654 659 660 662 663 666 670 674 678 "
    "682 686 688 690 694 702 703 704 705 706 710 716 724 728 729 732 740 744 748 752 756 760 762 764 768 772 776 780 "
    "784 788 792 795 796 798 800 804 807 818 826 831 832 833 834 840 850 854 858 860 862 876 882 887 894 ";
static const char country_letters[] =
    "AD AE AF AG AI AL AM AO AQ AR AS AT AU AW AX AZ BA BB BD BE BF BG BH BI BJ BL BM BN BO BQ BR BS BT BV BW BY BZ "
    "CA CC CD CF CG CH CI CK CL CM CN CO CR CU CV CW CX CY CZ DE DJ DK DM DO DZ EC EE EG EH ER ES ET FI FJ FK FM FO "
    "FR GA GB GD GE GF GG GH GI GL GM GN GP GQ GR GS GT GU GW GY HK HM HN HR HT HU ID IE IL IM IN IO IQ IR IS IT JE "
    "JM JO JP KE KG KH KI KM KN KP KR KW KY KZ LA LB LC LI LK LR LS LT LU LV LY MA MC MD ME MF MG MH MK ML MM MN MO "
    "MP MQ MR MS MT MU MV MW MX MY MZ NA NC NE NF NG NI NL NO NP NR NU NZ OM PA PE PF PG PH PK PL PM PN PR PS PT PW "
    "PY QA RE RO RS RU RW SA SB SC SD SE SG SH SI SJ SK SL SM SN SO SR SS ST SV SX SY SZ TC TD TF TG TH TJ TK TL TM "
    "TN TO TR TT TV TW TZ UA UG UM US UY UZ VA VC VE VG VI VN VU WF WS YE YT ZA ZM ZW ";

/* ISO 4217 */
static const char currencies[] =
    "008 012 032 036 044 048 050 051 052 060 064 068 072 084 090 096 104 108 116 124 132 136 144 152 156 170 174 188 "
    "191 192 203 208 214 222 230 232 238 242 262 270 292 320 324 328 332 340 344 348 352 356 360 364 368 376 388 392 "
    "396 398 400 404 408 410 414 417 418 422 426 430 434 446 454 458 462 480 484 496 498 504 512 516 524 532 533 548 "
    "554 558 566 578 586 590 598 600 604 608 634 643 646 654 682 690 694 702 704 706 710 728 748 752 756 760 764 776 "
    "780 784 788 800 807 818 826 834 840 858 860 882 886 901 924 925 926 927 928 929 930 931 932 933 934 936 938 940 "
    "941 943 944 946 947 948 949 950 951 952 953 955 956 957 958 959 960 961 962 963 964 965 967 968 969 970 971 972 "
    "973 975 976 977 978 979 980 981 984 985 986 990 994 997 999 ";

/* GS1's PackageTypeCode list */
static const char packages[] =
    "8 9 1A 1B 1D 1F 1G 1W 2C 3A 3H 43 44 4A 4B 4C 4D 4F 4G 4H 5H 5L 5M 6H 6P 7A 7B 8A 8B 8C AA AB AC AD AF AG AH AI "
    "AJ AL AM AP AT AV B4 BB BC BD BE BF BG BH BI BJ BK BL BM BN BO BP BQ BR BS BT BU BV BW BX BY BZ CA CB CC CD CE CF "
    "CG CH CI CJ CK CL CM CN CO CP CQ CR CS CT CU CV CW CX CY CZ DA DB DC DG DH DI DJ DK DL DM DN DP DR DS DT DU DV DW "
    "DX DY E1 E2 E3 EC ED EE EF EG EH EI EN FB FC FD FE FI FL FO FP FR FT FW FX GB GI GL GR GU GY GZ HA HB HC HG HN HR "
    "IA IB IC ID IE IF IG IH IK IL IN IZ JB JC JG JR JT JY KG KI LE LG LT LU LV LZ MA MB MC ME MR MS MT MW MX NA NE NF "
    "NG NS NT NU NV OA OB OC OD OE OF OK OT OU P2 PA PB PC PD PE PF PG PH PI PJ PK PL PN PO PP PR PT PU PV PX PY PZ QA "
    "QB QC QD QF QG QH QJ QK QL QM QN QP QQ QR QS RD RG RJ RK RL RO RT RZ S1 SA SB SC SD SE SH SI SK SL SM SO SP SS ST "
    "SU SV SW SX SY SZ T1 TB TC TD TE TG TI TK TL TN TO TR TS TT TU TV TW TY TZ UC UN VA VG VI VK VL VN VO VP VQ VR VS "
    "VY WA WB WC WD WF WG WH WJ WK WL WM WN WP WQ WR WS WT WU WV WW WX WY WZ X3 XA XB XC XD XF XG XH XJ XK YA YB YC YD "
    "YF YG YH YJ YK YL YM YN YP YQ YR YS YT YV YW YX YY YZ ZA ZB ZC ZD ZF ZG ZH ZJ ZK ZL ZM ZN ZP ZQ ZR ZS ZT ZU ZV ZW "
    "ZX ZY ZZ 200 201 202 203 204 205 206 210 211 212 APE BGE BME BRI CBL CCE DPE FOB FPE LAB MPE OPE PAE PLP POP PPE "
    "PUE RB1 RB2 RB3 RCB SEC STL TEV THE TRE TTE TWE UUE WRP X11 X12 X15 X16 X17 X18 X19 X20 ";

/* GS1's AIDC media types; those from 80 are for a company's own use. */
static const char media[] =
    "01 02 03 04 05 06 07 08 09 10 80 81 82 83 84 85 86 87 88 89 90 91 92 93 94 95 96 97 98 99 ";

static enum dotpitch_status check_listed(struct dp_gs1_text text, const char *list, const char *name,
                                         struct dotpitch_error *error)
{
    for (size_t length; (length = strcspn(list, " ")) != 0; list += length + 1)
        if (length == text.length && memcmp(list, text.characters, length) == 0)
            return DOTPITCH_OK;
    return DP_FAIL(error, DOTPITCH_ERROR_DATA, "%.*s is not a known %s; gs1=unchecked lets it through",
                   (int)text.length, text.characters, name);
}

enum dotpitch_status dp_gs1_check_country(struct dp_gs1_text text, struct dotpitch_error *error)
{
    return check_listed(text, countries, "ISO 3166 country number", error);
}

enum dotpitch_status dp_gs1_check_country_or_999(struct dp_gs1_text text, struct dotpitch_error *error)
{
    return memcmp(text.characters, "999", text.length) == 0 ? DOTPITCH_OK : dp_gs1_check_country(text, error);
}

enum dotpitch_status dp_gs1_check_country_letters(struct dp_gs1_text text, struct dotpitch_error *error)
{
    return check_listed(text, country_letters, "ISO 3166 country code", error);
}

enum dotpitch_status dp_gs1_check_currency(struct dp_gs1_text text, struct dotpitch_error *error)
{
    return check_listed(text, currencies, "ISO 4217 currency number", error);
}

enum dotpitch_status dp_gs1_check_package(struct dp_gs1_text text, struct dotpitch_error *error)
{
    return check_listed(text, packages, "package type", error);
}

enum dotpitch_status dp_gs1_check_medium(struct dp_gs1_text text, struct dotpitch_error *error)
{
    return check_listed(text, media, "media type", error);
}
