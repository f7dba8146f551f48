#include "base/error.h"

#include "base/i18n.h"

GQuark
ddc_error_quark (void)
{
  return g_quark_from_static_string ("ddc-error-quark");
}

gboolean
ddc_fail (GError **error, DdcErrorCode code, const char *format, ...)
{
  va_list arguments;
  va_start (arguments, format);
  g_autofree char *message = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  g_set_error_literal (error, DDC_ERROR, (int)code, message);
  return FALSE;
}

gboolean
ddc_check_not_cancelled (GCancellable *cancellable, GError **error)
{
  if (g_cancellable_is_cancelled (cancellable))
    return ddc_fail (error, DDC_ERROR_CANCELLED, "%s", _ ("The work was cancelled."));
  return TRUE;
}
