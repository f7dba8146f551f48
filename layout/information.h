/* The information block, with which a card begins. */
#pragma once

#include "layout/style.h"

/* Where the rows that refer to other pages came to lie. */
typedef struct
{
  DdcPlace contents[DDC_PARTS];
  GArray *files; /* of DdcPlace; the caller provides it */
} DdcInformationPlaces;

/* Only parts marked in PRESENT enter the table of contents, still without their page numbers. */
void ddc_information_add (DdcFlow *flow, const DdcInformation *information,
                          const gboolean present[DDC_PARTS], DdcInformationPlaces *places);
/* Completes the row of the contents at PLACE. PAGE counts from 1. */
void ddc_information_put_page_number (DdcFlow *flow, DdcPlace place, guint page);
