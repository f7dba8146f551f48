/* Reading BER and DER in place. An element is a view into bytes that the caller keeps alive, so
 * what was signed is hashed and copied exactly as it was stored. */
#pragma once

#include "ddcard-types.h"

#define DDC_DER_NESTING_LIMIT 64

/* The first identifier octet. */
typedef enum
{
  DDC_TAG_BOOLEAN = 0x01,
  DDC_TAG_INTEGER = 0x02,
  DDC_TAG_BIT_STRING = 0x03,
  DDC_TAG_OCTET_STRING = 0x04,
  DDC_TAG_NULL = 0x05,
  DDC_TAG_OID = 0x06,
  DDC_TAG_ENUMERATED = 0x0a,
  DDC_TAG_UTF8_STRING = 0x0c,
  DDC_TAG_PRINTABLE_STRING = 0x13,
  DDC_TAG_IA5_STRING = 0x16,
  DDC_TAG_UTC_TIME = 0x17,
  DDC_TAG_GENERALIZED_TIME = 0x18,
  DDC_TAG_CONSTRUCTED = 0x20,
  DDC_TAG_SEQUENCE = 0x30,
  DDC_TAG_SET = 0x31,
} DdcTag;
/* [N] around other elements, and [N] in place of a primitive tag. */
#define DDC_TAG_CONTEXT(n) ((DdcTag)(0xa0 | (n)))
#define DDC_TAG_CONTEXT_PRIMITIVE(n) ((DdcTag)(0x80 | (n)))

/* All zero means "absent": such an element has no children and no value. */
typedef struct
{
  GBytes *owner; /* borrowed */
  DdcTag tag;
  const guint8 *start; /* the whole element */
  gsize size;
  const guint8 *body; /* its contents, without an end-of-contents mark */
  gsize body_size;
} DdcDer;

typedef struct
{
  GBytes *owner;
  const guint8 *at, *end;
} DdcDerIter;

/* The element that BYTES starts with. TRUE only if it is well formed to the last level, so the
 * calls below cannot run out of bounds. Compare sizes to refuse trailing bytes. */
gboolean ddc_der_parse (GBytes *bytes, DdcDer *der);

DdcDerIter ddc_der_children (const DdcDer *der);
/* Both leave DER absent when they return FALSE. Taking moves on only if the tag matches. */
gboolean ddc_der_next (DdcDerIter *iter, DdcDer *der);
gboolean ddc_der_take (DdcDerIter *iter, DdcTag tag, DdcDer *der);
gboolean ddc_der_at_end (const DdcDerIter *iter);
/* The child at INDEX, or an absent element. */
DdcDer ddc_der_child (const DdcDer *der, guint index);

/* The whole element and its contents, sharing the owner's memory. */
GBytes *ddc_der_bytes (const DdcDer *der);
GBytes *ddc_der_body (const DdcDer *der);
/* The value of an OCTET STRING, primitive or in pieces; NULL for any other element. */
GBytes *ddc_der_octets (const DdcDer *der);
/* The value of a BIT STRING with no unused bits, or NULL. */
GBytes *ddc_der_bits (const DdcDer *der);
/* Dotted form, or NULL. */
char *ddc_der_oid (const DdcDer *der);
gboolean ddc_der_is_oid (const DdcDer *der, const char *oid);
/* A non-negative INTEGER or ENUMERATED that fits, under any tag. */
gboolean ddc_der_number (const DdcDer *der, guint64 *number);
/* UTCTime or GeneralizedTime, to the microsecond; otherwise DDC_TIME_NONE. */
DdcTime ddc_der_time (const DdcDer *der);
/* Any string type as UTF-8, or NULL. */
char *ddc_der_text (const DdcDer *der);
gboolean ddc_der_equal (const DdcDer *a, const DdcDer *b);
