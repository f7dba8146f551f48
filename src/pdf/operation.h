/* The operators of a content stream or a CMap, each with its operands (ISO 32000-1, 7.8.2). */
#pragma once

#include "pdf/cursor.h"

/* A number unless one of the others is set. */
typedef struct
{
  double number;
  char *name; /* with its slash */
  GString *string;
  gboolean in_array;
} DdcPdfOperand;

typedef struct
{
  char name[16];    /* cut short if it is longer */
  GArray *operands; /* of DdcPdfOperand; arrays and dictionaries are flattened */
} DdcPdfOperation;

DdcPdfOperation ddc_pdf_operation_begin (void);
void ddc_pdf_operation_clear (DdcPdfOperation *operation);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DdcPdfOperation, ddc_pdf_operation_clear)

/* FALSE at the end. What is malformed is passed over, and so is the data of an inline image. */
gboolean ddc_pdf_take_operation (DdcPdfCursor *cursor, DdcPdfOperation *operation);
/* The number 0 if there is no such operand. */
const DdcPdfOperand *ddc_pdf_operand (const DdcPdfOperation *operation, guint index);
