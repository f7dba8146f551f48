#include "pki/crl-scope.h"

#include "base/bytes.h"
#include "pki/fields.h"
#include "pki/name.h"

#define TAG_DIRECTORY_NAME DDC_TAG_CONTEXT (4)

/* GeneralNames in comparable form. */
typedef struct
{
  GPtrArray *directory; /* of ddc_name_key */
  GPtrArray *other;     /* of whole elements */
} Names;

static Names
names_new (void)
{
  return (Names){ ddc_bytes_array_new (), ddc_bytes_array_new () };
}

static void
names_clear (Names *names)
{
  g_ptr_array_unref (names->directory);
  g_ptr_array_unref (names->other);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Names, names_clear)

static void
names_add (Names *names, const DdcDer *general_names)
{
  DdcDer item;
  for (DdcDerIter iter = ddc_der_children (general_names); ddc_der_next (&iter, &item);)
    {
      DdcDer inner = ddc_der_child (&item, 0);
      if (item.tag == TAG_DIRECTORY_NAME)
        g_ptr_array_add (names->directory, ddc_name_key (&inner));
      else
        g_ptr_array_add (names->other, ddc_der_bytes (&item));
    }
}

/* The name of a distribution point, which may be relative to the issuer of the list. */
static gboolean
names_add_point (Names *names, const DdcDer *point, const DdcCrl *crl)
{
  DdcDer wrapper = ddc_field_tagged (point, DDC_TAG_CONTEXT (0));
  DdcDer choice = ddc_der_child (&wrapper, 0);
  if (choice.tag == DDC_TAG_CONTEXT (1))
    g_ptr_array_add (names->directory, ddc_name_key_extended (ddc_crl_issuer (crl), &choice));
  else
    names_add (names, &choice);
  return wrapper.size != 0;
}

static gboolean
arrays_meet (const GPtrArray *a, const GPtrArray *b)
{
  for (guint i = 0; i < a->len; i++)
    if (ddc_bytes_array_has (b, a->pdata[i]))
      return TRUE;
  return FALSE;
}

static gboolean
has_flag (const DdcDer *scope, guint number)
{
  DdcDer flag = ddc_field_tagged (scope, DDC_TAG_CONTEXT_PRIMITIVE (number));
  return ddc_field_is_true (&flag);
}

static guint
reasons_in (const DdcDer *point, guint number)
{
  DdcDer flags = ddc_field_tagged (point, DDC_TAG_CONTEXT_PRIMITIVE (number));
  return flags.size != 0 ? ddc_field_flags (&flags) & DDC_ALL_REASONS : DDC_ALL_REASONS;
}

/* 6.3.3 (b)(2)(i). */
static gboolean
scope_meets (const DdcCrl *crl, const DdcDer *scope, const Names *names)
{
  g_auto (Names) own = names_new ();
  return !names_add_point (&own, scope, crl) || arrays_meet (own.directory, names->directory)
         || arrays_meet (own.other, names->other);
}

static gboolean
is_from_issuer (const DdcCrl *crl, const DdcCertificate *certificate)
{
  return g_bytes_equal (ddc_crl_issuer_key (crl), ddc_certificate_issuer_key (certificate));
}

/* 6.3.3 (b) for one of the certificate's distribution points. */
static gboolean
serves_point (const DdcCrl *crl, const DdcDer *scope, const DdcCertificate *certificate,
              const DdcDer *point)
{
  DdcDer crl_issuer = ddc_field_tagged (point, DDC_TAG_CONTEXT (2));
  g_auto (Names) issuers = names_new ();
  names_add (&issuers, &crl_issuer);
  gboolean issuer_fits =
    crl_issuer.size == 0
      ? is_from_issuer (crl, certificate)
      : has_flag (scope, 4) && ddc_bytes_array_has (issuers.directory, ddc_crl_issuer_key (crl));
  if (!issuer_fits)
    return FALSE;

  g_auto (Names) names = names_new ();
  return scope_meets (crl, scope, names_add_point (&names, point, crl) ? &names : &issuers);
}

/* The end of 6.3.3: every certificate also has a point named after its issuer. */
static gboolean
serves_issuer (const DdcCrl *crl, const DdcDer *scope, const DdcCertificate *certificate)
{
  if (!is_from_issuer (crl, certificate))
    return FALSE;
  g_auto (Names) names = names_new ();
  DdcDer alternatives;
  ddc_certificate_extension (certificate, DDC_OID_ISSUER_ALT_NAME, &alternatives, NULL);
  names_add (&names, &alternatives);
  g_ptr_array_add (names.directory, g_bytes_ref (ddc_certificate_issuer_key (certificate)));
  return scope_meets (crl, scope, &names);
}

guint
ddc_crl_reasons_for (const DdcCrl *crl, const DdcCertificate *certificate)
{
  DdcDer scope;
  if (!ddc_crl_extension (crl, DDC_OID_ISSUING_POINT, &scope, NULL))
    return is_from_issuer (crl, certificate) ? DDC_ALL_REASONS : 0;

  /* onlyContainsUserCerts, onlyContainsCACerts, onlyContainsAttributeCerts. */
  if (scope.tag != DDC_TAG_SEQUENCE
      || has_flag (&scope, ddc_certificate_is_ca (certificate) ? 1 : 2) || has_flag (&scope, 5))
    return 0;

  guint reasons = serves_issuer (crl, &scope, certificate) ? DDC_ALL_REASONS : 0;
  DdcDer points;
  DdcDer point;
  ddc_certificate_extension (certificate, DDC_OID_DISTRIBUTION_POINTS, &points, NULL);
  for (DdcDerIter iter = ddc_der_children (&points); ddc_der_next (&iter, &point);)
    if (serves_point (crl, &scope, certificate, &point))
      reasons |= reasons_in (&point, 1);
  return reasons & reasons_in (&scope, 3);
}

static gboolean
have_same_scope (const DdcCrl *a, const DdcCrl *b)
{
  DdcDer scope_a;
  DdcDer scope_b;
  gboolean has_a = ddc_crl_extension (a, DDC_OID_ISSUING_POINT, &scope_a, NULL);
  gboolean has_b = ddc_crl_extension (b, DDC_OID_ISSUING_POINT, &scope_b, NULL);
  return g_bytes_equal (ddc_crl_issuer_key (a), ddc_crl_issuer_key (b)) && has_a == has_b
         && (!has_a || ddc_der_equal (&scope_a, &scope_b));
}

gboolean
ddc_crl_delta_fits (const DdcCrl *delta, const DdcCrl *base)
{
  const DdcDer *base_number = ddc_crl_number (base);
  DdcDer since;
  ddc_crl_extension (delta, DDC_OID_DELTA_CRL_INDICATOR, &since, NULL);
  if (since.tag != DDC_TAG_INTEGER || base_number->tag != DDC_TAG_INTEGER || ddc_crl_is_delta (base)
      || !have_same_scope (delta, base) || ddc_crl_this_update (delta) < ddc_crl_this_update (base))
    return FALSE;

  /* The NCA numbers its deltas apart from its bases. For a delta made against this very base, its
   * own number adds nothing to what the dates have shown. */
  int order = ddc_integer_compare (base_number, &since);
  return order == 0 || (order > 0 && ddc_integer_compare (base_number, ddc_crl_number (delta)) < 0);
}
