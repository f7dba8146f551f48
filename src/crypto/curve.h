/* The national curves, and the number handling that their signature schemes share. Curve
 * arithmetic is OpenSSL's; arithmetic on secret scalars is GMP's constant-time layer. */
#pragma once

#include "crypto/algorithm.h"

/* Enough for a coordinate or a scalar on any curve here. */
#define DDC_CURVE_MAX_SIZE 64

/* Numbers are hexadecimal. */
typedef struct
{
  DdcKeyKind kind;
  const char *oids[5]; /* NULL-terminated */
  const char *field;   /* the prime; for DSTU 4145 the polynomial */
  const char *a, *b, *order, *x, *y;
  guint cofactor;
} DdcCurve;

/* The row at INDEX, or NULL past the last. */
const DdcCurve *ddc_curve_at (guint index);
const DdcCurve *ddc_curve_by_oid (DdcKeyKind kind, const char *oid);
EC_GROUP *ddc_curve_group (const DdcCurve *curve);

/* The sizes in bytes of a coordinate and of a scalar. */
gsize ddc_group_field_size (const EC_GROUP *group);
gsize ddc_group_order_size (const EC_GROUP *group);

/* A point from X, Y, each little-endian; NULL unless both are reduced and it lies on the curve. */
EC_POINT *ddc_point_read (const EC_GROUP *group, const guint8 *data, gsize size);
GBytes *ddc_point_write (const EC_GROUP *group, const EC_POINT *point);
/* Whether POINT has the order of the base point. */
gboolean ddc_point_is_in_subgroup (const EC_GROUP *group, const EC_POINT *point);
/* The x of U G + V POINT, or NULL at infinity. Without POINT and V, it takes constant time. */
BIGNUM *ddc_point_x (const EC_GROUP *group, const BIGNUM *u, const EC_POINT *point,
                     const BIGNUM *v);

BIGNUM *ddc_number_from_le (const guint8 *data, gsize size);
/* Whether 0 < NUMBER < order. */
gboolean ddc_scalar_is_in_range (const EC_GROUP *group, const BIGNUM *number);
/* A secret in that range. */
BIGNUM *ddc_scalar_random (const EC_GROUP *group);
/* A B + C D modulo the order, in constant time. Each fits in DDC_CURVE_MAX_SIZE bytes. */
BIGNUM *ddc_scalar_combine (const EC_GROUP *group, const BIGNUM *a, const BIGNUM *b,
                            const BIGNUM *c, const BIGNUM *d);
