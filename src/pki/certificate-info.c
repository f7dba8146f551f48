/* What a certificate says about its holder, in the words people use. */
#include "base/bytes.h"
#include "crypto/key.h"
#include "pki/certificate.h"
#include "pki/fields.h"
#include "pki/name.h"

#define OID_SURNAME "2.5.4.4"
#define OID_SERIAL_NUMBER "2.5.4.5"
#define OID_COUNTRY "2.5.4.6"
#define OID_ORGANIZATION "2.5.4.10"
#define OID_UNIT "2.5.4.11"
#define OID_GIVEN_NAME "2.5.4.42"
#define OID_PSEUDONYM "2.5.4.65"
#define OID_ORGANIZATION_ID "2.5.4.97"
#define OID_RUSSIAN_INN "1.2.643.3.131.1.1"
#define OID_RUSSIAN_OGRN "1.2.643.100.1"

#define KAZAKH_NUMBER_DIGITS 12

static char *
first_value (const DdcDer *name, const char *oid)
{
  g_auto (GStrv) values = ddc_name_values (name, oid);
  return g_strdup (values[0] != NULL ? g_strstrip (values[0]) : "");
}

static char *
first_value_of_two (const DdcDer *name, const char *oid, const char *other_oid)
{
  g_autofree char *value = first_value (name, oid);
  return *value != '\0' ? g_steal_pointer (&value) : first_value (name, other_oid);
}

/* The digits of a value such as "IIN123456789011", or NULL. */
static char *
kazakh_number (const DdcDer *name, const char *oid, const char *prefix)
{
  g_auto (GStrv) values = ddc_name_values (name, oid);
  for (char **value = values; *value != NULL; value++)
    {
      if (!g_str_has_prefix (*value, prefix))
        continue;
      const char *digits = *value + strlen (prefix);
      if (strlen (digits) == KAZAKH_NUMBER_DIGITS
          && strspn (digits, "0123456789") == KAZAKH_NUMBER_DIGITS)
        return g_strdup (digits);
    }
  return NULL;
}

static char *
join_words (const char *first, const char *second)
{
  return g_strconcat (first, *first != '\0' && *second != '\0' ? " " : "", second, NULL);
}

/* The NCA puts surname and first name in the common name, and the patronymic in givenName. */
static char *
holder_name (const DdcDer *subject)
{
  g_autofree char *common = first_value (subject, DDC_OID_COMMON_NAME);
  g_autofree char *given = first_value (subject, OID_GIVEN_NAME);
  if (*common == '\0')
    {
      g_autofree char *surname = first_value_of_two (subject, OID_SURNAME, OID_PSEUDONYM);
      return join_words (surname, given);
    }

  g_autofree char *iin = kazakh_number (subject, OID_SERIAL_NUMBER, "IIN");
  g_autofree char *ending = g_strconcat (" ", given, NULL);
  if (iin == NULL || g_str_has_suffix (common, ending))
    return g_steal_pointer (&common);
  return join_words (common, given);
}

static char *
personal_number (const DdcDer *subject)
{
  char *iin = kazakh_number (subject, OID_SERIAL_NUMBER, "IIN");
  return iin != NULL ? iin : first_value_of_two (subject, OID_SERIAL_NUMBER, OID_RUSSIAN_INN);
}

static char *
business_number (const DdcDer *subject)
{
  char *bin = kazakh_number (subject, OID_UNIT, "BIN");
  return bin != NULL ? bin : first_value_of_two (subject, OID_ORGANIZATION_ID, OID_RUSSIAN_OGRN);
}

static gboolean
has_foreign_numbers (const DdcDer *subject)
{
  g_autofree char *iin = kazakh_number (subject, OID_SERIAL_NUMBER, "IIN");
  g_autofree char *bin = kazakh_number (subject, OID_UNIT, "BIN");
  g_autofree char *country = first_value (subject, OID_COUNTRY);
  return iin == NULL && bin == NULL && g_ascii_strcasecmp (country, "KZ") != 0;
}

/* Without the zero byte that only keeps the number positive. */
static char *
serial_text (const DdcCertificate *certificate)
{
  DdcDer serial = ddc_integer_trimmed (ddc_certificate_serial (certificate));
  gsize skip = serial.body_size > 1 && serial.body[0] == 0;
  g_autoptr (GBytes) digits = g_bytes_new_static (serial.body + skip, serial.body_size - skip);
  return ddc_bytes_to_hex (digits);
}

char *
ddc_certificate_label (const DdcCertificate *certificate)
{
  const DdcDer *subject = ddc_certificate_subject (certificate);
  g_autofree char *name = holder_name (subject);
  if (*name != '\0')
    return ddc_text_printable (name);
  return subject->body_size > 0 ? ddc_name_label (subject) : serial_text (certificate);
}

static GStrv
copy_list (const char *const *list)
{
  g_autoptr (GPtrArray) copy = ddc_addresses_new ();
  ddc_addresses_add_all (copy, list);
  return ddc_addresses_to_strv (copy);
}

DdcCertificateInfo *
ddc_certificate_info_new (DdcCertificate *certificate)
{
  const DdcDer *subject = ddc_certificate_subject (certificate);
  X509 *x509 = ddc_certificate_x509 (certificate);
  DdcCertificateInfo *info = g_new (DdcCertificateInfo, 1);
  *info = (DdcCertificateInfo){
    .name = holder_name (subject),
    .iin = personal_number (subject),
    .organization = first_value (subject, OID_ORGANIZATION),
    .bin = business_number (subject),
    .has_foreign_numbers = has_foreign_numbers (subject),
    .subject = ddc_name_to_text (subject),
    .issuer = ddc_name_to_text (ddc_certificate_issuer (certificate)),
    .serial = serial_text (certificate),
    .sha256 = g_strdup (ddc_certificate_sha256 (certificate)),
    .algorithm = x509 != NULL ? ddc_key_describe (X509_get_X509_PUBKEY (x509))
                              : g_strdup (ddc_certificate_key_oid (certificate)),
    .not_before = ddc_certificate_not_before (certificate),
    .not_after = ddc_certificate_not_after (certificate),
    .key_usage = ddc_certificate_key_usage (certificate),
    .extended_key_usages = copy_list (ddc_certificate_extended_key_usages (certificate)),
    .policies = copy_list (ddc_certificate_policies (certificate)),
  };
  return info;
}

DdcCertificateInfo *
ddc_certificate_info_copy (const DdcCertificateInfo *info)
{
  if (info == NULL)
    return NULL;
  DdcCertificateInfo *copy = g_memdup2 (info, sizeof *info);
  copy->name = g_strdup (info->name);
  copy->iin = g_strdup (info->iin);
  copy->organization = g_strdup (info->organization);
  copy->bin = g_strdup (info->bin);
  copy->subject = g_strdup (info->subject);
  copy->issuer = g_strdup (info->issuer);
  copy->serial = g_strdup (info->serial);
  copy->sha256 = g_strdup (info->sha256);
  copy->algorithm = g_strdup (info->algorithm);
  copy->extended_key_usages = g_strdupv (info->extended_key_usages);
  copy->policies = g_strdupv (info->policies);
  return copy;
}

void
ddc_certificate_info_free (DdcCertificateInfo *info)
{
  if (info == NULL)
    return;
  g_free (info->name);
  g_free (info->iin);
  g_free (info->organization);
  g_free (info->bin);
  g_free (info->subject);
  g_free (info->issuer);
  g_free (info->serial);
  g_free (info->sha256);
  g_free (info->algorithm);
  g_strfreev (info->extended_key_usages);
  g_strfreev (info->policies);
  g_free (info);
}
