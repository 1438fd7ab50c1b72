/* From the marked size of a PPD to dots. */
#ifndef CUPS_MEDIA_H
#define CUPS_MEDIA_H

#include "cups/queue.h"

/*
 * The label that the job asks for, from these parts of the PPD:
 *   *dotpitchPitch 203dpi: "203.2 203.2"     true dots per inch, across and along, for that Resolution choice
 *   *dotpitchHeadDots: "832"                 the raster is never wider
 *   *dotpitchContinuous NAME: "True"         that PageSize is a roll, as is any with zeMediaTracking=Continuous
 *   *dotpitchContinuous CustomSize: "True"   so are custom sizes
 *   *ParamCustomPageSize Height              the shortest and longest piece of a roll
 *   *ColorDevice
 * The raster has the whole dots of the ImageableArea.
 */
bool queue_media(const struct queue *queue, struct media *media, struct fault *fault);

#endif
