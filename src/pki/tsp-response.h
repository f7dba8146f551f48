/* A TimeStampResp (RFC 3161, 2.4.2). */
#pragma once

#include "ddcard-types.h"

/* The bits of PKIFailureInfo. */
typedef enum
{
  DDC_TSP_BAD_ALG = 1 << 0,
  DDC_TSP_BAD_REQUEST = 1 << 2,
  DDC_TSP_BAD_DATA_FORMAT = 1 << 5,
  DDC_TSP_TIME_NOT_AVAILABLE = 1 << 14,
  DDC_TSP_UNACCEPTED_POLICY = 1 << 15,
  DDC_TSP_UNACCEPTED_EXTENSION = 1 << 16,
  DDC_TSP_ADD_INFO_NOT_AVAILABLE = 1 << 17,
  DDC_TSP_SYSTEM_FAILURE = 1 << 25,
} DdcTspFailure;

typedef struct
{
  guint failures;    /* of DdcTspFailure */
  gboolean may_pass; /* asking again later makes sense */
} DdcTspRefusal;

/* The token of a response that grants one. A refusal is DDC_ERROR_SERVICE, in words about "it", the
 * service, and fills REFUSAL unless that is NULL. What is no response is DDC_ERROR_INPUT. */
GBytes *ddc_tsp_response_token (GBytes *response, DdcTspRefusal *refusal, GError **error);
