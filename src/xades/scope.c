#include "xades/scope.h"

#include "base/error.h"
#include "base/i18n.h"

#include <string.h>

DdcScope *
ddc_scope_new (GBytes *file, const DdcXadesSources *sources, GError **error)
{
  DdcXml *xml = ddc_xml_parse (file, error);
  if (xml == NULL)
    return NULL;

  GDestroyNotify unref = (GDestroyNotify)ddc_content_unref;
  DdcScope *scope = g_new0 (DdcScope, 1);
  scope->xml = xml;
  if (sources != NULL)
    scope->sources = *sources;
  scope->budget = ddc_budget ();
  scope->files = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, unref);
  scope->parsed = g_hash_table_new_full (NULL, NULL, unref, (GDestroyNotify)ddc_xml_free);
  scope->octets =
    g_hash_table_new_full (g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, unref);
  scope->canonical = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  return scope;
}

void
ddc_scope_free (DdcScope *scope)
{
  if (scope == NULL)
    return;
  g_hash_table_unref (scope->canonical);
  g_hash_table_unref (scope->octets);
  g_hash_table_unref (scope->parsed);
  g_hash_table_unref (scope->files);
  ddc_xml_free (scope->xml);
  g_free (scope);
}

DdcContent *
ddc_scope_keep (DdcScope *scope, GBytes *bytes)
{
  g_autoptr (GBytes) taken = bytes;
  if (taken == NULL)
    return NULL;
  DdcContent *content = g_hash_table_lookup (scope->octets, taken);
  if (content == NULL)
    {
      content = ddc_content_new (taken);
      g_hash_table_insert (scope->octets, g_bytes_ref (taken), content);
    }
  return content;
}

static gboolean
is_same_name (const char *a, const char *b)
{
  g_autofree char *left = a != NULL ? g_utf8_normalize (a, -1, G_NORMALIZE_NFC) : NULL;
  g_autofree char *right = b != NULL ? g_utf8_normalize (b, -1, G_NORMALIZE_NFC) : NULL;
  return left != NULL && g_strcmp0 (left, right) == 0;
}

char *
ddc_uri_local_name (const char *name)
{
  g_auto (GStrv) parts = g_strsplit_set (name != NULL ? name : "", "/\\", -1);
  guint count = g_strv_length (parts);
  if (count == 0)
    return NULL;
  const char *last = parts[count - 1];
  if (*last == '\0' || g_str_equal (last, ".") || g_str_equal (last, ".."))
    return NULL;
  gboolean leads_out = *parts[0] == '\0' || strchr (parts[0], ':') != NULL
                       || g_strv_contains ((const char *const *)parts, "..");
  return leads_out ? g_strdup (last) : g_strjoinv ("/", parts);
}

DdcContent *
ddc_scope_file (DdcScope *scope, const char *name)
{
  g_autofree char *local = ddc_uri_local_name (name);
  if (local == NULL)
    return NULL;
  if (scope->sources.document != NULL && is_same_name (local, scope->sources.document_name))
    return scope->sources.document;
  if (scope->sources.find != NULL && !g_hash_table_contains (scope->files, local))
    {
      DdcContent *found = scope->sources.find (local, scope->sources.find_data);
      if (found != NULL)
        g_hash_table_insert (scope->files, g_strdup (local), found);
    }
  return g_hash_table_lookup (scope->files, local);
}

const DdcXml *
ddc_scope_parse (DdcScope *scope, DdcContent *content, GError **error)
{
  DdcXml *xml = g_hash_table_lookup (scope->parsed, content);
  if (xml != NULL)
    return xml;
  if (!ddc_budget_spend (&scope->budget, MIN (ddc_content_size (content), DDC_XADES_SIZE_LIMIT) / 2,
                         error))
    return NULL;

  g_autoptr (GBytes) bytes = ddc_content_bytes (content, error);
  xml = bytes != NULL ? ddc_xml_parse (bytes, error) : NULL;
  if (xml != NULL)
    g_hash_table_insert (scope->parsed, ddc_content_ref (content), xml);
  return xml;
}

const DdcXml *
ddc_scope_xml_of (const DdcScope *scope, const xmlNode *node)
{
  GHashTableIter iter;
  gpointer other = NULL;
  g_hash_table_iter_init (&iter, scope->parsed);
  while (node->doc != scope->xml->doc && g_hash_table_iter_next (&iter, NULL, &other))
    if (((const DdcXml *)other)->doc == node->doc)
      return other;
  return scope->xml;
}

xmlNode *
ddc_scope_locate (DdcScope *scope, const xmlNode *base, const char *uri)
{
  g_autofree char *id = ddc_uri_id (uri);
  if (id == NULL)
    return NULL;
  g_autofree char *name = ddc_uri_file (uri);
  DdcContent *file = name != NULL ? ddc_scope_file (scope, name) : NULL;
  const DdcXml *xml = name == NULL   ? ddc_scope_xml_of (scope, base)
                      : file != NULL ? ddc_scope_parse (scope, file, NULL)
                                     : NULL;
  return xml != NULL ? ddc_xml_by_id (xml, id) : NULL;
}

DdcContent *
ddc_scope_canonical (DdcScope *scope, xmlNode *element, const xmlNode *method, GError **error)
{
  const char *uri = method != NULL ? ddc_xml_attribute (method, "Algorithm") : DDC_URI_C14N;
  const char *prefixes =
    ddc_xml_attribute (ddc_xml_child (method, DDC_IN_ANY, "InclusiveNamespaces"), "PrefixList");
  if (!ddc_is_canonicalization (uri))
    {
      ddc_fail_algorithm (error, uri);
      return NULL;
    }

  g_autofree char *key =
    g_strdup_printf ("%p %s %s", (void *)element, uri, prefixes != NULL ? prefixes : "");
  if (!ddc_budget_spend (&scope->budget, strlen (key), error))
    return NULL;
  DdcContent *content = g_hash_table_lookup (scope->canonical, key);
  if (content != NULL)
    return content;

  g_autoptr (DdcNodeSet) set = ddc_node_set_new (ddc_scope_xml_of (scope, element), element, TRUE);
  content = ddc_scope_keep (scope, ddc_node_set_canonicalize (set, method, &scope->budget, error));
  if (content != NULL)
    g_hash_table_insert (scope->canonical, g_steal_pointer (&key), content);
  return content;
}

static char *
unescape (const char *start, const char *end)
{
  g_autofree char *text = g_uri_unescape_segment (start, end, NULL);
  if (text != NULL && g_utf8_validate (text, -1, NULL))
    return g_steal_pointer (&text);
  return g_strndup (start, (gsize)(end - start));
}

char *
ddc_uri_file (const char *uri)
{
  if (uri == NULL || *uri == '\0' || *uri == '#')
    return NULL;
  return unescape (uri, strchrnul (uri, '#'));
}

char *
ddc_uri_id (const char *uri)
{
  const char *mark = uri != NULL ? strchr (uri, '#') : NULL;
  if (mark == NULL)
    return NULL;
  g_autofree char *fragment = unescape (mark + 1, mark + strlen (mark));
  if (strchr (fragment, '(') == NULL)
    return g_steal_pointer (&fragment);

  g_auto (GStrv) parts = g_strsplit_set (fragment, "'\"", 4);
  if (g_strv_length (parts) == 3 && g_str_equal (parts[0], "xpointer(id(")
      && g_str_equal (parts[2], "))"))
    return g_strdup (parts[1]);
  return NULL;
}
