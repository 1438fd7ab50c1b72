#include "pipeline/tools.h"

#include "label/fit.h"

bool tools_open(struct tools *tools, int fd, off_t size, const struct settings *settings, const struct report *report,
                struct fault *fault)
{
    *tools = (struct tools){.request = {.fd = fd,
                                        .size = size,
                                        .settings = settings,
                                        .frame = fit_text_frame(settings),
                                        .typeface = typeface_new(),
                                        .elements = &tools->elements,
                                        .report = report},
                            .pictures = pictures_new(settings, report),
                            .elements = {.settings = &settings->barcode, .fonts = fonts_new()}};
    tools->elements.pictures = pictures_shelf(tools->pictures);
    return (tools->request.typeface && tools->pictures && tools->elements.fonts) || FAIL_MEMORY(fault);
}

void tools_close(struct tools *tools)
{
    elements_free(&tools->elements);
    fonts_free(tools->elements.fonts);
    pictures_free(tools->pictures);
    typeface_free(tools->request.typeface);
}
