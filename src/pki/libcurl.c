#include "pki/libcurl.h"

#include "base/error.h"
#include "base/i18n.h"
#include "crypto/provider.h"

#include <dlfcn.h>

#define LIBRARY "libcurl.so.4"

static gboolean
load (DdcLibcurl *library)
{
  /* First, or libcurl would start OpenSSL with the system's configuration. */
  ddc_crypto_init ();
  void *handle = dlopen (LIBRARY, RTLD_NOW | RTLD_NODELETE);
  if (handle == NULL)
    return FALSE;

  guint missing = 0;
#define LOOK_UP(name)                                                                              \
  library->name = dlsym (handle, "curl_" #name);                                                   \
  missing += library->name == NULL;
  DDC_LIBCURL_FUNCTIONS (LOOK_UP)
  dlclose (handle);
  return missing == 0 && library->global_init (CURL_GLOBAL_DEFAULT) == CURLE_OK;
}

const DdcLibcurl *
ddc_libcurl (void)
{
  static DdcLibcurl library;
  static gboolean is_loaded;
  static gsize once;
  if (g_once_init_enter (&once))
    {
      is_loaded = load (&library);
      g_once_init_leave (&once, 1);
    }
  return is_loaded ? &library : NULL;
}

gboolean
ddc_libcurl_require (GError **error)
{
  return ddc_libcurl () != NULL
         || ddc_fail (error, DDC_ERROR_SERVICE, _ ("Install libcurl4 to use the network."));
}
