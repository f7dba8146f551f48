/* Writing DER from the outside in: begin an element, put its contents, end it. */
#pragma once

#include "crypto/der.h"

typedef struct DdcDerWriter DdcDerWriter;

DdcDerWriter *ddc_der_writer_new (void);
void ddc_der_writer_free (DdcDerWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcDerWriter, ddc_der_writer_free)
/* Ends whatever is still open and gives the bytes. The writer is empty afterwards. */
GBytes *ddc_der_finish (DdcDerWriter *writer);

void ddc_der_begin (DdcDerWriter *writer, DdcTag tag);
void ddc_der_end (DdcDerWriter *writer);
/* Ends a SET OF, putting its elements in DER order. */
void ddc_der_end_sorted (DdcDerWriter *writer);

/* Bytes that are already encoded. */
void ddc_der_put_raw (DdcDerWriter *writer, GBytes *encoded);
void ddc_der_put_element (DdcDerWriter *writer, const DdcDer *der);

void ddc_der_put (DdcDerWriter *writer, DdcTag tag, const guint8 *body, gsize size);
void ddc_der_put_bytes (DdcDerWriter *writer, DdcTag tag, GBytes *body);
void ddc_der_put_text (DdcDerWriter *writer, DdcTag tag, const char *text);
void ddc_der_put_number (DdcDerWriter *writer, DdcTag tag, guint64 number);
/* An INTEGER from a big-endian magnitude. */
void ddc_der_put_unsigned (DdcDerWriter *writer, GBytes *magnitude);
void ddc_der_put_bits (DdcDerWriter *writer, GBytes *bits);
void ddc_der_put_boolean (DdcDerWriter *writer, gboolean value);
void ddc_der_put_null (DdcDerWriter *writer);
/* OID must be valid: check one that a user gave with ddc_oid_is_valid. */
void ddc_der_put_oid (DdcDerWriter *writer, const char *oid);
gboolean ddc_oid_is_valid (const char *oid);
/* Whole seconds: UTCTime from 1950 to 2049, else GeneralizedTime (RFC 5280, 4.1.2.5). */
void ddc_der_put_time (DdcDerWriter *writer, DdcTime time);
/* With the fraction of a second, if there is one. */
void ddc_der_put_generalized_time (DdcDerWriter *writer, DdcTime time);
