/* Moments (DdcTime) and their text forms. */
#pragma once

#include "ddcard-types.h"

#define DDC_SECOND ((DdcTime)G_USEC_PER_SEC)
#define DDC_MINUTE (60 * DDC_SECOND)
#define DDC_HOUR (60 * DDC_MINUTE)
#define DDC_DAY (24 * DDC_HOUR)

DdcTime ddc_time_now (void);
DdcTime ddc_time_from_date_time (GDateTime *date_time);
/* In UTC; NULL outside the years 1 to 9999. */
GDateTime *ddc_time_to_date_time (DdcTime time);
/* RFC 3339; the offset is required. DDC_TIME_NONE if TEXT is not that. */
DdcTime ddc_time_parse (const char *text);
/* RFC 3339 in UTC, with a fraction only where there is one. */
char *ddc_time_to_rfc3339 (DdcTime time);
/* For people: "21.12.2026 09:15:00 UTC+5", at OFFSET seconds east of UTC. */
char *ddc_time_format (DdcTime time, int offset);
/* The same at the offset of the machine's time zone. */
char *ddc_time_format_local (DdcTime time);
