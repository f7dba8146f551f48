#include "xades/imprint.h"

#include "base/error.h"
#include "base/i18n.h"

#include <string.h>

/* Where programs differ. Each reading covers the same elements. */
typedef enum
{
  READ_STANDARD = 0,
  READ_DIGESTED_OCTETS = 1 << 0, /* a reference's nodes are not canonicalized anew for the stamp */
  READ_IN_PLACE_ORDER = 1 << 1,  /* properties go in their own order, not in that of 10.7.5 */
  READ_OBJECTS_ONCE = 1 << 2,    /* XAdES 1.3.2: an object with a reference is not added again */
  READ_END = 1 << 3,
} Reading;

typedef struct
{
  const DdcXmlSignature *signature;
  const xmlNode *stamp, *method;
  Reading reading;
  GPtrArray *pieces; /* of DdcContent, borrowed from the scope */
  GPtrArray *covered;
} Message;

/* In the order of 10.7.5. A name also stands for its V2. */
static const char *const stamped_properties[] = { "SignatureTimeStamp", "CompleteCertificateRefs",
                                                  "CompleteRevocationRefs",
                                                  "AttributeCertificateRefs",
                                                  "AttributeRevocationRefs" };

static gboolean
fail_malformed (GError **error)
{
  return ddc_fail (error, DDC_ERROR_INPUT, "%s",
                   _ ("The time stamp does not point at what a stamp of its kind must cover."));
}

static gboolean
add_piece (Message *message, DdcContent *piece, GError **error)
{
  if (piece == NULL)
    return FALSE;
  g_ptr_array_add (message->pieces, piece);
  return ddc_budget_spend (&message->signature->scope->budget, 16, error);
}

static gboolean
add_element (Message *message, xmlNode *element, GError **error)
{
  if (element == NULL)
    return TRUE;
  if (message->covered != NULL)
    g_ptr_array_add (message->covered, element);
  return add_piece (
    message, ddc_scope_canonical (message->signature->scope, element, message->method, error),
    error);
}

static gboolean
add_data (Message *message, const DdcXmlReference *reference, GError **error)
{
  DdcScope *scope = message->signature->scope;
  if (reference->octets == NULL)
    return ddc_fail (error, DDC_ERROR_FILE, "%s", reference->reason);
  if (reference->result == NULL || (message->reading & READ_DIGESTED_OCTETS) != 0)
    return add_piece (message, reference->octets, error);
  GBytes *bytes =
    ddc_node_set_canonicalize (reference->result, message->method, &scope->budget, error);
  return add_piece (message, ddc_scope_keep (scope, bytes), error);
}

static gboolean
add_all_data (Message *message, gboolean with_properties, GError **error)
{
  const GPtrArray *references = message->signature->references;
  for (guint i = 0; i < references->len; i++)
    if ((with_properties || !ddc_xml_reference_is_properties (references->pdata[i]))
        && !add_data (message, references->pdata[i], error))
      return FALSE;
  return TRUE;
}

/* XAdES 1.1.1 says HashDataInfo for Include. */
static gboolean
is_include (const xmlNode *node)
{
  return ddc_xml_is (node, DDC_IN_XADES, "Include")
         || ddc_xml_is (node, DDC_IN_XADES, "HashDataInfo");
}

static gboolean
has_includes (const xmlNode *stamp)
{
  return is_include (ddc_xml_child (stamp, DDC_IN_XADES, NULL));
}

static gboolean
add_include (Message *message, const xmlNode *include, gboolean data_only, GError **error)
{
  const DdcXmlSignature *signature = message->signature;
  const char *uri = ddc_xml_attribute (include, "URI");
  const char *flag = ddc_xml_attribute (include, "referencedData");
  if (uri == NULL)
    uri = ddc_xml_attribute (include, "uri");
  const DdcXmlReference *reference = ddc_xml_signature_reference (signature, include, uri);

  if (g_strcmp0 (flag, "true") == 0 || g_strcmp0 (flag, "1") == 0
      || (reference != NULL && ddc_xml_is (include, DDC_IN_XADES, "HashDataInfo")))
    {
      if (reference != NULL && message->covered != NULL)
        g_ptr_array_add (message->covered, reference->element);
      return reference != NULL ? add_data (message, reference, error) : fail_malformed (error);
    }

  g_autofree char *id = ddc_uri_id (uri);
  xmlNode *element = ddc_scope_locate (signature->scope, include, uri);
  if (element == NULL && id != NULL)
    element = ddc_xml_by_id (signature->scope->xml, id);
  return element != NULL && !data_only ? add_element (message, element, error)
                                       : fail_malformed (error);
}

static gboolean
add_includes (Message *message, gboolean data_only, GError **error)
{
  DDC_XML_EACH (child, message->stamp, DDC_IN_XADES, NULL)
    if (is_include (child) && !add_include (message, child, data_only, error))
      return FALSE;
  return has_includes (message->stamp) || fail_malformed (error);
}

static gboolean
is_stamped_property (const xmlNode *property, gsize first, gsize last)
{
  for (gsize i = first; i <= last && ddc_xml_is (property, DDC_IN_XADES, NULL); i++)
    {
      const char *name = ddc_xml_name (property);
      gsize length = strlen (stamped_properties[i]);
      if (strncmp (name, stamped_properties[i], length) == 0
          && (name[length] == '\0' || g_str_equal (name + length, "V2")))
        return TRUE;
    }
  return FALSE;
}

/* Those before the stamp whose names are in that range of the list. */
static gboolean
add_properties (Message *message, gsize first, gsize last, GError **error)
{
  DDC_XML_EACH (property, message->stamp->parent, DDC_IN_ANY, NULL)
    if (property == message->stamp)
      break;
    else if (is_stamped_property (property, first, last) && !add_element (message, property, error))
      return FALSE;
  return TRUE;
}

static gboolean
add_references (Message *message, gsize first, GError **error)
{
  gsize last = G_N_ELEMENTS (stamped_properties) - 1;
  if (has_includes (message->stamp))
    return add_includes (message, FALSE, error);
  if ((message->reading & READ_IN_PLACE_ORDER) != 0)
    return add_properties (message, first, last, error);
  for (gsize i = first; i <= last; i++)
    if (!add_properties (message, i, i, error))
      return FALSE;
  return TRUE;
}

static gboolean
is_referenced (const DdcXmlSignature *signature, const xmlNode *object)
{
  for (guint i = 0; i < signature->references->len; i++)
    if (ddc_xml_reference_target (signature->references->pdata[i]) == object)
      return TRUE;
  return FALSE;
}

static gboolean
add_archive (Message *message, GError **error)
{
  const DdcXmlSignature *signature = message->signature;
  if (!add_all_data (message, TRUE, error) || !add_element (message, signature->signed_info, error)
      || !add_element (message, signature->value, error)
      || !add_element (message, signature->key_info, error))
    return FALSE;

  gboolean explicit = has_includes (message->stamp);
  if (explicit && !add_includes (message, FALSE, error))
    return FALSE;
  for (xmlNode *property = ddc_xml_child (message->stamp->parent, DDC_IN_ANY, NULL);
       !explicit && property != message->stamp;
       property = ddc_xml_sibling (property, DDC_IN_ANY, NULL))
    if (!add_element (message, property, error))
      return FALSE;

  DDC_XML_EACH (object, signature->element, DDC_IN_DSIG, "Object")
    if (ddc_xml_child (object, DDC_IN_XADES, "QualifyingProperties") == NULL
        && ((message->reading & READ_OBJECTS_ONCE) == 0 || !is_referenced (signature, object))
        && !add_element (message, object, error))
      return FALSE;
  return TRUE;
}

/* Before 1.3.2 a stamp lists all that it covers, so the list must hold what its kind promises. */
static gboolean
add_listed (Message *message, DdcStampKind kind, GError **error)
{
  const DdcXmlSignature *signature = message->signature;
  if (!add_includes (message, kind == DDC_STAMP_CONTENT, error))
    return FALSE;
  if (message->covered == NULL || kind == DDC_STAMP_CONTENT || kind == DDC_STAMP_REFERENCES)
    return TRUE;

  gboolean complete = g_ptr_array_find (message->covered, signature->value, NULL);
  for (guint i = 0; i < signature->references->len && complete && kind == DDC_STAMP_ARCHIVE; i++)
    complete = g_ptr_array_find (
      message->covered, ((const DdcXmlReference *)signature->references->pdata[i])->element, NULL);
  return complete || fail_malformed (error);
}

static gboolean
build (Message *message, DdcStampKind kind, GError **error)
{
  const char *ns = ddc_xml_namespace (message->stamp);
  if (!g_str_equal (ns, DDC_NS_XADES) && !g_str_equal (ns, DDC_NS_XADES_141)
      && has_includes (message->stamp))
    return add_listed (message, kind, error);

  switch (kind)
    {
    case DDC_STAMP_CONTENT:
      return ddc_xml_is (message->stamp, DDC_IN_XADES, "AllDataObjectsTimeStamp")
               ? add_all_data (message, FALSE, error)
               : add_includes (message, TRUE, error);
    case DDC_STAMP_REFERENCES:
      return add_references (message, 1, error);
    case DDC_STAMP_SIGNATURE_AND_REFERENCES:
      return add_element (message, message->signature->value, error)
             && add_references (message, 0, error);
    case DDC_STAMP_ARCHIVE:
      return add_archive (message, error);
    default:
      return add_element (message, message->signature->value, error);
    }
}

static Reading
readings_of (const xmlNode *stamp, DdcStampKind kind)
{
  if (kind == DDC_STAMP_REFERENCES || kind == DDC_STAMP_SIGNATURE_AND_REFERENCES)
    return READ_IN_PLACE_ORDER;
  if (kind == DDC_STAMP_ARCHIVE && g_str_equal (ddc_xml_namespace (stamp), DDC_NS_XADES))
    return READ_DIGESTED_OCTETS | READ_OBJECTS_ONCE;
  return kind == DDC_STAMP_SIGNATURE ? READ_STANDARD : READ_DIGESTED_OCTETS;
}

static gboolean
same_pieces (gconstpointer a, gconstpointer b)
{
  const GPtrArray *left = a;
  const GPtrArray *right = b;
  return left->len == right->len
         && memcmp (left->pdata, right->pdata, left->len * sizeof (gpointer)) == 0;
}

GPtrArray *
ddc_xades_stamp_messages (const DdcXmlSignature *signature, const xmlNode *element,
                          DdcStampKind kind, GPtrArray *covered, GError **error)
{
  g_autoptr (GPtrArray) messages =
    g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_content_unref);
  g_autoptr (GPtrArray) made = g_ptr_array_new_with_free_func ((GDestroyNotify)g_ptr_array_unref);
  const xmlNode *method = ddc_xml_child (element, DDC_IN_DSIG, "CanonicalizationMethod");
  for (Reading reading = READ_STANDARD; reading < READ_END; reading++)
    {
      if ((reading & ~readings_of (element, kind)) != 0)
        continue;
      g_autoptr (GPtrArray) pieces = g_ptr_array_new ();
      Message message = {
        signature, element, method, reading, pieces, reading == READ_STANDARD ? covered : NULL,
      };
      if (!build (&message, kind, error) || (pieces->len == 0 && !fail_malformed (error)))
        return NULL;
      if (g_ptr_array_find_with_equal_func (made, pieces, same_pieces, NULL))
        continue;

      DdcContent *joined = ddc_content_new_joined (pieces);
      g_ptr_array_add (messages, joined);
      g_ptr_array_add (made, g_steal_pointer (&pieces));
      if (!ddc_budget_spend (&signature->scope->budget, ddc_content_size (joined) / 256, error))
        return NULL;
    }
  return g_steal_pointer (&messages);
}
