/* Statements from base, delta and partitioned CRLs (RFC 5280, 6.3.3). */
#include "base/error.h"
#include "base/i18n.h"
#include "pki/crl-scope.h"
#include "pki/fields.h"
#include "pki/inquiry.h"
#include "pki/path.h"

/* One authentic list with one certificate of its signer, and what it says. */
typedef struct
{
  DdcProof proof; /* owns the signer */
  guint reasons;
  DdcCrlEntry entry;
  gboolean is_applied; /* of a delta: some base took it */
} List;

/* A base, alone or with a delta. */
typedef struct
{
  const List *base, *delta;
  const DdcCrlEntry *revocation; /* or NULL */
  gboolean lacks_delta;
} Edition;

static void
clear_list (gpointer data)
{
  List *list = data;
  ddc_certificate_unref (list->proof.signer);
}

static DdcProofKind
kind_of (const DdcCrl *crl)
{
  return ddc_crl_is_delta (crl) ? DDC_PROOF_DELTA_CRL : DDC_PROOF_CRL;
}

static void
reject (DdcInquiry *inquiry, const DdcCrl *crl, const char *why)
{
  ddc_inquiry_reject (inquiry, kind_of (crl), ddc_crl_this_update (crl), why);
}

static gboolean
may_be_key_of (const DdcCrl *crl, const DdcCertificate *candidate)
{
  DdcDer identifier;
  ddc_crl_extension (crl, DDC_OID_AUTHORITY_KEY_ID, &identifier, NULL);
  DdcDer id = ddc_field_tagged (&identifier, DDC_TAG_CONTEXT_PRIMITIVE (0));
  GBytes *held = ddc_certificate_key_id (candidate);
  if (id.size == 0 || held == NULL)
    return TRUE;
  g_autoptr (GBytes) wanted = ddc_der_body (&id);
  return g_bytes_equal (wanted, held);
}

static gboolean
check_signer (DdcCrl *crl, DdcCertificate *signer, GError **error)
{
  return ddc_crl_check_signer (crl, signer, error)
         && (ddc_certificate_allows (signer, DDC_KEY_USAGE_CRL_SIGN)
             || ddc_fail (error, DDC_ERROR_INPUT,
                          _ ("Its signer is not allowed to sign revocation lists.")));
}

/* Anyone can make a certificate of the right name, and any number of lists with it. */
static gboolean
check_traceable (const DdcInquiry *inquiry, DdcCertificate *signer, GError **error)
{
  g_autoptr (GPtrArray) paths = ddc_paths_build (inquiry->trust, inquiry->pool, signer);
  const DdcPath *best = paths->pdata[0];
  return best->status == DDC_PATH_OK || ddc_fail (error, DDC_ERROR_INPUT, "%s", best->reason);
}

/* The issuer alone if it signed; else every other certificate of the list's issuer that did. */
static GPtrArray *
find_signers (DdcInquiry *inquiry, DdcCrl *crl)
{
  GPtrArray *signers = ddc_certificate_array_new ();
  g_autoptr (GError) fault = NULL;
  if (g_bytes_equal (ddc_crl_issuer_key (crl), ddc_certificate_subject_key (inquiry->issuer))
      && check_signer (crl, inquiry->issuer, may_be_key_of (crl, inquiry->issuer) ? &fault : NULL))
    {
      ddc_certificate_array_add (signers, inquiry->issuer);
      return signers;
    }

  g_autoptr (GPtrArray) named =
    ddc_certificates_named (inquiry->trust, inquiry->pool, ddc_crl_issuer_key (crl));
  for (guint i = 0; i < MIN (named->len, DDC_SIGNER_CANDIDATE_LIMIT); i++)
    {
      DdcCertificate *candidate = named->pdata[i];
      GError **first_fault = fault == NULL ? &fault : NULL;
      if (!ddc_certificate_equal (candidate, inquiry->issuer) && may_be_key_of (crl, candidate)
          && check_signer (crl, candidate, first_fault)
          && check_traceable (inquiry, candidate, first_fault))
        ddc_certificate_array_add (signers, candidate);
    }
  if (signers->len == 0)
    reject (inquiry, crl,
            fault != NULL ? fault->message : _ ("The certificate of its signer was not found."));
  return signers;
}

static void
add_lists (DdcInquiry *inquiry, DdcCrl *crl, guint reasons, GArray *lists)
{
  g_autoptr (GPtrArray) signers = find_signers (inquiry, crl);
  if (signers->len == 0)
    return;

  List list = { .reasons = reasons };
  list.proof = (DdcProof){
    .kind = kind_of (crl),
    .status = DDC_CERT_GOOD,
    .this_update = ddc_crl_this_update (crl),
    .next_update = ddc_crl_next_update (crl),
    .produced_at = ddc_crl_this_update (crl),
    .algorithm = ddc_crl_signature_algorithm (crl),
    .bytes = ddc_crl_der (crl),
    .crl = crl,
  };
  if (ddc_crl_find (crl, inquiry->certificate, &list.entry))
    list.proof.status = list.entry.reason == DDC_REASON_REMOVE_FROM_CRL ? DDC_CERT_REMOVED_FROM_CRL
                                                                        : DDC_CERT_REVOKED;
  for (guint i = 0; i < signers->len; i++)
    {
      list.proof.signer = ddc_certificate_ref (signers->pdata[i]);
      list.proof.role = list.proof.signer == inquiry->issuer ? DDC_SIGNER_ISSUER : DDC_SIGNER_OTHER;
      g_array_append_val (lists, list);
    }
}

static GArray *
find_lists (DdcInquiry *inquiry)
{
  GArray *lists = g_array_new (FALSE, FALSE, sizeof (List));
  g_array_set_clear_func (lists, clear_list);
  const GPtrArray *crls = ddc_evidence_crls (inquiry->pool);
  for (guint i = 0; i < crls->len; i++)
    {
      DdcCrl *crl = crls->pdata[i];
      guint reasons = ddc_crl_reasons_for (crl, inquiry->certificate);
      if (reasons != 0 && ddc_crl_unknown_critical (crl) != NULL)
        ddc_inquiry_reject_extension (inquiry, kind_of (crl), ddc_crl_this_update (crl),
                                      ddc_crl_unknown_critical (crl));
      else if (reasons != 0)
        add_lists (inquiry, crl, reasons, lists);
      else if (g_bytes_equal (ddc_crl_issuer_key (crl),
                              ddc_certificate_issuer_key (inquiry->certificate)))
        reject (inquiry, crl, _ ("It covers other certificates of this CA."));
    }
  return lists;
}

/* 6.3.3 (i) to (k). A CA also writes removeFromCRL when a revoked certificate expires, which
 * clears it of nothing. */
static const DdcCrlEntry *
find_revocation (const DdcInquiry *inquiry, const List *base, const List *delta)
{
  const DdcCrlEntry *in_base = base->proof.status == DDC_CERT_REVOKED ? &base->entry : NULL;
  if (delta == NULL || delta->proof.status == DDC_CERT_GOOD)
    return in_base;
  if (delta->proof.status == DDC_CERT_REVOKED)
    return &delta->entry;
  return delta->proof.this_update > ddc_certificate_not_after (inquiry->certificate) ? in_base
                                                                                     : NULL;
}

static void
add_editions (const DdcInquiry *inquiry, GArray *lists, const List *base, GArray *editions)
{
  gboolean has_deltas =
    ddc_certificate_extension (inquiry->certificate, DDC_OID_FRESHEST_CRL, NULL, NULL)
    || ddc_crl_extension (base->proof.crl, DDC_OID_FRESHEST_CRL, NULL, NULL);
  for (guint i = 0; i < lists->len; i++)
    {
      List *delta = &g_array_index (lists, List, i);
      if (!ddc_certificate_equal (delta->proof.signer, base->proof.signer)
          || !ddc_crl_delta_fits (delta->proof.crl, base->proof.crl))
        continue;
      Edition edition = { base, delta, find_revocation (inquiry, base, delta), FALSE };
      g_array_append_val (editions, edition);
      delta->is_applied = has_deltas = TRUE;
    }
  Edition alone = { base, NULL, find_revocation (inquiry, base, NULL), has_deltas };
  g_array_append_val (editions, alone);
}

static const DdcProof *
latest_of (const Edition *edition)
{
  return edition->delta != NULL ? &edition->delta->proof : &edition->base->proof;
}

static int
compare_editions (gconstpointer a, gconstpointer b)
{
  const Edition *left = a;
  const Edition *right = b;
  if (latest_of (left)->this_update != latest_of (right)->this_update)
    return latest_of (left)->this_update > latest_of (right)->this_update ? -1 : 1;
  return left->lacks_delta - right->lacks_delta;
}

static DdcTime
earlier_stated (DdcTime a, DdcTime b)
{
  return a == DDC_TIME_NONE || b == DDC_TIME_NONE ? MAX (a, b) : MIN (a, b);
}

static void
add_to_statement (DdcStatement *statement, const Edition *edition)
{
  gboolean is_first = statement->proof == NULL;
  ddc_statement_add_proof (statement, &edition->base->proof);
  if (edition->delta != NULL)
    {
      const DdcProof *delta = ddc_statement_add_proof (statement, &edition->delta->proof);
      if (is_first)
        statement->delta = delta;
    }
  statement->this_update =
    earlier_stated (statement->this_update, latest_of (edition)->this_update);
  statement->next_update =
    earlier_stated (statement->next_update, latest_of (edition)->next_update);
  statement->lacks_delta |= edition->lacks_delta;

  /* The promise to keep expired certificates holds only as far as every part makes it. */
  DdcDer since;
  ddc_crl_extension (edition->base->proof.crl, DDC_OID_EXPIRED_CERTS_ON_CRL, &since, NULL);
  DdcTime cutoff = ddc_der_time (&since);
  if (is_first || cutoff == DDC_TIME_NONE)
    statement->archive_cutoff = cutoff;
  else if (statement->archive_cutoff != DDC_TIME_NONE)
    statement->archive_cutoff = MAX (statement->archive_cutoff, cutoff);

  if (edition->revocation != NULL)
    {
      statement->status = DDC_CERT_REVOKED;
      statement->revoked_at = edition->revocation->revoked_at;
      statement->reason = edition->revocation->reason;
    }
}

/* One entry is enough to revoke. "Good" needs lists for every reason, so the edition at FIRST is
 * completed from the older ones. */
static gboolean
add_statement (DdcInquiry *inquiry, const GArray *editions, guint first)
{
  g_autoptr (GArray) parts = g_array_new (FALSE, FALSE, sizeof (Edition));
  guint covered = 0;
  for (guint i = first; i < editions->len && covered != DDC_ALL_REASONS; i++)
    {
      const Edition *edition = &g_array_index (editions, Edition, i);
      if ((edition->base->reasons & ~covered) == 0)
        continue;
      if (edition->revocation != NULL && i != first)
        return FALSE;
      g_array_append_vals (parts, edition, 1);
      covered |= edition->revocation != NULL ? DDC_ALL_REASONS : edition->base->reasons;
    }
  if (covered != DDC_ALL_REASONS)
    return FALSE;

  DdcStatement *statement = ddc_inquiry_add_statement (inquiry);
  for (guint i = 0; i < parts->len; i++)
    add_to_statement (statement, &g_array_index (parts, Edition, i));
  return TRUE;
}

void
ddc_inquire_crls (DdcInquiry *inquiry)
{
  g_autoptr (GArray) lists = find_lists (inquiry);
  g_autoptr (GArray) editions = g_array_new (FALSE, FALSE, sizeof (Edition));
  for (guint i = 0; i < lists->len; i++)
    if (g_array_index (lists, List, i).proof.kind == DDC_PROOF_CRL)
      add_editions (inquiry, lists, &g_array_index (lists, List, i), editions);
  g_array_sort (editions, compare_editions);

  gboolean any = FALSE;
  for (guint i = 0; i < editions->len; i++)
    any |= add_statement (inquiry, editions, i);
  if (!any && editions->len > 0)
    reject (inquiry, g_array_index (editions, Edition, 0).base->proof.crl,
            _ ("It covers only some reasons for revocation, and the lists for the others are "
               "missing."));

  for (guint i = 0; i < lists->len; i++)
    {
      const List *list = &g_array_index (lists, List, i);
      if (list->proof.kind != DDC_PROOF_DELTA_CRL || list->is_applied)
        continue;
      /* Without its base a delta clears nobody, but it does say whom it revokes. */
      if (list->proof.status == DDC_CERT_REVOKED)
        add_to_statement (ddc_inquiry_add_statement (inquiry),
                          &(Edition){ .base = list, .revocation = &list->entry });
      else
        reject (inquiry, list->proof.crl, _ ("The base list that it updates is missing."));
    }
}
