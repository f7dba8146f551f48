/* Making a bare PAdES signature (STB 34.101.80, 11.3.2). */
#include "pades/pades.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "pades/field.h"

/* The signer's attributes and value, beside certificates and texts; and one time-stamp token. */
#define SIGNER_ROOM (6u << 10)
#define TOKEN_ROOM (12u << 10)

gboolean
ddc_pades_check_level (DdcLevel level, GError **error)
{
  return (level >= DDC_LEVEL_B_B && level <= DDC_LEVEL_B_LTA)
         || ddc_fail (error, DDC_ERROR_USAGE, "%s",
                      _ ("A PDF signature has the level b-b, b-t, b-lt or b-lta."));
}

/* Room is left for a stamp from each service, and for as many over the content. */
static gsize
find_room (const DdcCadesRequest *request)
{
  const DdcClaims *claims = &request->claims;
  const char *const texts[] = { claims->commitment, claims->role,      claims->policy_oid,
                                claims->policy_url, claims->mime_type, claims->content_identifier };
  const char *const *tsas = request->extension != NULL ? request->extension->tsas : NULL;
  gsize services = 0, room = SIGNER_ROOM;
  while (tsas != NULL && tsas[services] != NULL)
    services++;
  if (request->level != DDC_LEVEL_B_B)
    room += MAX (services, 1) * TOKEN_ROOM;
  if (claims->content_stamp)
    room += MAX (services, 1) * 4 * TOKEN_ROOM;
  if (claims->policy_document != NULL)
    room += g_bytes_get_size (claims->policy_document);

  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    room += texts[i] != NULL ? strlen (texts[i]) : 0;
  for (guint i = 0; request->chain != NULL && i < request->chain->len; i++)
    room += g_bytes_get_size (ddc_certificate_der (request->chain->pdata[i]));
  /* The signer's issuer is named twice more. */
  return room
         + (request->signer ? 2 * g_bytes_get_size (ddc_signer_certificate (request->signer)) : 0);
}

/* The dictionary says when, where and why; the CMS says the rest. */
static DdcCadesRequest
request_for_cms (const DdcPadesRequest *request)
{
  DdcCadesRequest cades = request->cades;
  cades.for_pades = TRUE;
  cades.attached = FALSE;
  cades.claims.reason = cades.claims.location = cades.claims.country = NULL;
  return cades;
}

static DdcHole *
make_hole (const DdcPadesRequest *request, DdcPdfUpdate *update, DdcContent *file, GError **error)
{
  const DdcClaims *claims = &request->cades.claims;
  g_autofree char *place = claims->location != NULL && claims->country != NULL
                             ? g_strjoin (", ", claims->location, claims->country, NULL)
                             : g_strdup (claims->location ? claims->location : claims->country);
  const DdcNewField field = {
    .room = find_room (&request->cades),
    .time = request->cades.time != 0 ? request->cades.time : ddc_time_now (),
    .reason = claims->reason,
    .location = place,
    .mark = request->mark,
  };
  return ddc_hole_add (update, file, &field, error);
}

static void
warn_of_file (const DdcExtension *extension, const DdcPdfUpdate *update)
{
  DdcPdf *pdf = ddc_pdf_update_file (update);
  if (ddc_pdf_update_repairs (update))
    ddc_extension_warn (extension, _ ("The PDF is damaged. It is signed as it was repaired: look "
                                      "through the result."));
  if (!qpdf_allow_modify_form (pdf->qpdf) && !qpdf_allow_modify_annotation (pdf->qpdf))
    ddc_extension_warn (extension, _ ("The PDF's author has not permitted signing, so some viewers "
                                      "may object to the signature."));
  if (ddc_pdf_get (pdf, ddc_pdf_get (pdf, pdf->root, "/Names"), "/JavaScript") != 0
      || ddc_pdf_get (pdf, ddc_pdf_get (pdf, pdf->root, "/AcroForm"), "/XFA") != 0)
    ddc_extension_warn (extension, _ ("The PDF holds scripts or a dynamic form, so it may not "
                                      "always show the same."));
}

gboolean
ddc_pades_check_request (const DdcPadesRequest *request, DdcContent *file, GError **error)
{
  const DdcCadesRequest cades = request_for_cms (request);
  if (cades.claims.content_hint != NULL || cades.claims.content_reference != NULL)
    return ddc_fail (error, DDC_ERROR_USAGE, "%s",
                     _ ("A PDF signature cannot state a content hint or a content reference."));
  if (!ddc_pades_check_level (cades.level, error)
      || !ddc_cades_check_request (&cades.claims, cades.level, error))
    return FALSE;
  if (!ddc_pdf_recognise (file))
    return ddc_fail (error, DDC_ERROR_INPUT, "%s",
                     _ ("Only a PDF can be signed in the format pades. Make a card of this file, "
                        "or choose the format cades."));

  g_autoptr (DdcPdfUpdate) update = ddc_pdf_update_new (file, error);
  g_autoptr (DdcHole) hole = update != NULL ? make_hole (request, update, file, error) : NULL;
  if (hole != NULL && cades.extension != NULL)
    warn_of_file (cades.extension, update);
  return hole != NULL;
}

DdcContent *
ddc_pades_sign (const DdcPadesRequest *request, DdcContent *file, GError **error)
{
  const DdcCadesRequest cades = request_for_cms (request);
  g_autoptr (DdcPdfUpdate) update = ddc_pdf_update_new (file, error);
  g_autoptr (DdcHole) hole = update != NULL ? make_hole (request, update, file, error) : NULL;
  g_autoptr (GBytes) cms = hole != NULL ? ddc_cades_sign (&cades, hole->covered, error) : NULL;
  if (cms == NULL)
    return NULL;
  if (g_bytes_get_size (cms) <= hole->room)
    return ddc_hole_fill (hole, cms);
  ddc_fail (error, DDC_ERROR_SERVICE, "%s",
            _ ("The time stamp over the content is too large for a PDF signature."));
  return NULL;
}
