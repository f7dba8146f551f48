/* libcurl, loaded on first use: it brings some twenty libraries with it, and most commands never
 * use the network. For src/pki alone. */
#pragma once

#include <curl/curl.h>
#include <glib.h>

#define DDC_LIBCURL_FUNCTIONS(X)                                                                   \
  X (easy_cleanup)                                                                                 \
  X (easy_getinfo)                                                                                 \
  X (easy_init)                                                                                    \
  X (easy_perform)                                                                                 \
  X (easy_reset)                                                                                   \
  X (easy_setopt)                                                                                  \
  X (easy_strerror)                                                                                \
  X (free)                                                                                         \
  X (global_init)                                                                                  \
  X (slist_append)                                                                                 \
  X (slist_free_all)                                                                               \
  X (url)                                                                                          \
  X (url_cleanup)                                                                                  \
  X (url_get)                                                                                      \
  X (url_set)

typedef struct
{
#define DDC_LIBCURL_DECLARE(name) __typeof__ (curl_##name) *(name);
  DDC_LIBCURL_FUNCTIONS (DDC_LIBCURL_DECLARE)
} DdcLibcurl;

/* The library, ready for use; NULL if it is not installed. */
const DdcLibcurl *ddc_libcurl (void);
gboolean ddc_libcurl_require (GError **error);
