/* Archive time stamps: version 3 with its hash index (STB 34.101.80, 9.5), and version 2. */
#include "cades/reading.h"

#include "base/error.h"
#include "base/i18n.h"
#include "crypto/digest.h"

static void
put_signer_fields (DdcDerWriter *writer, const DdcSignerInfo *info)
{
  const DdcDer *fields[] = { &info->version,    &info->sid,       &info->digest_algorithm,
                             &info->signed_set, &info->algorithm, &info->signature };
  for (gsize i = 0; i < G_N_ELEMENTS (fields); i++)
    ddc_der_put_element (writer, fields[i]);
}

static void
cover_signer (DdcStamp *stamp, const DdcSignerInfo *info)
{
  ddc_stamp_cover (stamp, info->value);
  for (guint i = 0; i < info->signed_attributes->len; i++)
    ddc_cades_cover_attribute (stamp, &g_array_index (info->signed_attributes, DdcAttribute, i));
}

static void
cover_proof (DdcStamp *stamp, const DdcDer *choice)
{
  g_autoptr (DdcEvidence) proof = ddc_evidence_new ();
  ddc_cms_collect_choice (choice, FALSE, proof);
  ddc_stamp_cover_evidence (stamp, proof);
}

static GBytes *
hash_element (const DdcDigest *digest, const DdcDer *element)
{
  return ddc_digest_data (digest, element->start, element->size);
}

/* The older indexes hash a whole attribute; version 3 its type with each value. */
static GBytes *
hash_attribute (const DdcDigest *digest, const DdcAttribute *attribute, gboolean whole)
{
  if (whole)
    return hash_element (digest, &attribute->whole);
  g_autoptr (DdcHash) hash = ddc_hash_new (digest);
  ddc_hash_update (hash, attribute->type.start, attribute->type.size);
  ddc_hash_update (hash, attribute->value.start, attribute->value.size);
  return ddc_hash_finish (hash);
}

static void
put_hashes (DdcDerWriter *writer, const DdcDigest *digest, const DdcDer *set)
{
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  DdcDerIter iter = ddc_der_children (set);
  for (DdcDer element; ddc_der_next (&iter, &element);)
    {
      g_autoptr (GBytes) hash = hash_element (digest, &element);
      ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, hash);
    }
  ddc_der_end (writer);
}

/* 9.5.1 as written lists the attributes of every signer; software in use lists this one's. */
GBytes *
ddc_cades_hash_index (const DdcCadesSigner *signer, const DdcDigest *digest)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  g_autoptr (GBytes) identifier = ddc_digest_identifier (digest);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_raw (writer, identifier);
  put_hashes (writer, digest, &signer->cms->certificates);
  put_hashes (writer, digest, &signer->cms->crls);

  const GArray *attributes = signer->info->unsigned_attributes;
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  for (guint i = 0; i < attributes->len; i++)
    {
      g_autoptr (GBytes) hash =
        hash_attribute (digest, &g_array_index (attributes, DdcAttribute, i), FALSE);
      ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, hash);
    }
  return ddc_der_finish (writer);
}

DdcContent *
ddc_cades_archive_message (const DdcCadesSigner *signer, const DdcDigest *digest, GBytes *index,
                           GError **error)
{
  if (signer->content == NULL)
    {
      ddc_fail (error, DDC_ERROR_INPUT, "%s",
                _ ("The signed document is needed to check this signature."));
      return NULL;
    }
  g_autoptr (GBytes) document = ddc_digest_content (digest, signer->content, error);
  if (document == NULL)
    return NULL;

  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_put_element (writer, &signer->cms->content_type);
  ddc_der_put_raw (writer, document);
  put_signer_fields (writer, signer->info);
  ddc_der_put_raw (writer, index);
  g_autoptr (GBytes) message = ddc_der_finish (writer);
  return ddc_content_new (message);
}

typedef struct
{
  DdcDer whole;
  const DdcDigest *digest;
  gboolean whole_attributes;
  DdcDer certificates, proofs, attributes;
} Index;

static gboolean
read_index (const DdcTimestamp *token, Index *index)
{
  static const char *const types[] = { DDC_OID_HASH_INDEX, "0.4.0.19122.1.4", "0.4.0.1733.2.5" };
  const DdcSignerInfo *info = token->cms->signers->pdata[0];
  for (gsize i = 0; i < G_N_ELEMENTS (types) && index->whole.start == NULL; i++)
    {
      index->whole = ddc_attributes_find (info->unsigned_attributes, types[i]);
      index->whole_attributes = i > 0;
    }

  DdcDerIter iter = ddc_der_children (&index->whole);
  DdcDer identifier;
  index->digest = ddc_digest_by_oid (DDC_OID_SHA256);
  if (ddc_der_child (&index->whole, 3).start != NULL && ddc_der_next (&iter, &identifier))
    index->digest = ddc_digest_by_identifier (&identifier);
  return ddc_der_take (&iter, DDC_TAG_SEQUENCE, &index->certificates)
         && ddc_der_take (&iter, DDC_TAG_SEQUENCE, &index->proofs)
         && ddc_der_take (&iter, DDC_TAG_SEQUENCE, &index->attributes) && ddc_der_at_end (&iter);
}

/* The hashes of one list, and those of them that have found their element. */
typedef struct
{
  GHashTable *listed, *found;
} Listing;

static Listing
listing_new (const DdcDer *list)
{
  Listing listing = {
    g_hash_table_new_full (g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL),
    g_hash_table_new_full (g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL),
  };
  DdcDerIter iter = ddc_der_children (list);
  for (DdcDer hash; ddc_der_next (&iter, &hash);)
    g_hash_table_add (listing.listed, ddc_der_body (&hash));
  return listing;
}

/* Takes over HASH. */
static gboolean
listing_has (const Listing *listing, GBytes *hash)
{
  gboolean listed = g_hash_table_contains (listing->listed, hash);
  if (listed)
    g_hash_table_add (listing->found, hash);
  else
    g_bytes_unref (hash);
  return listed;
}

/* Frees the listing and tells whether every hash found an element. */
static gboolean
listing_finish (const Listing *listing)
{
  gboolean complete = g_hash_table_size (listing->listed) == g_hash_table_size (listing->found);
  g_hash_table_unref (listing->listed);
  g_hash_table_unref (listing->found);
  return complete;
}

/* Elements added after the stamp are simply not covered. */
static gboolean
cover_listed (const DdcCadesSigner *signer, const Index *index, DdcStamp *stamp)
{
  DdcDer element;
  Listing certificates = listing_new (&index->certificates);
  for (DdcDerIter iter = ddc_der_children (&signer->cms->certificates);
       ddc_der_next (&iter, &element);)
    listing_has (&certificates, hash_element (index->digest, &element));

  Listing proofs = listing_new (&index->proofs);
  for (DdcDerIter iter = ddc_der_children (&signer->cms->crls); ddc_der_next (&iter, &element);)
    if (listing_has (&proofs, hash_element (index->digest, &element)))
      cover_proof (stamp, &element);

  Listing attributes = listing_new (&index->attributes);
  for (guint i = 0; i < signer->info->unsigned_attributes->len; i++)
    {
      const DdcAttribute *each =
        &g_array_index (signer->info->unsigned_attributes, DdcAttribute, i);
      if (listing_has (&attributes, hash_attribute (index->digest, each, index->whole_attributes)))
        ddc_cades_cover_attribute (stamp, each);
    }

  gboolean complete = listing_finish (&certificates);
  complete = listing_finish (&proofs) && complete;
  return listing_finish (&attributes) && complete;
}

void
ddc_cades_read_archive_stamp (const DdcCadesSigner *signer, DdcStamp *stamp)
{
  const DdcDigest *digest = stamp->token->imprint->digest;
  Index index = { 0 };
  if (digest == NULL)
    return;
  if (!read_index (stamp->token, &index))
    {
      stamp->fault =
        g_strdup (_ ("The archive time stamp has no readable index of what it covers."));
      return;
    }

  g_autoptr (GBytes) index_bytes = ddc_der_bytes (&index.whole);
  g_autoptr (DdcContent) message = ddc_cades_archive_message (signer, digest, index_bytes, NULL);
  if (message != NULL)
    ddc_stamp_add_message (stamp, message);
  cover_signer (stamp, signer->info);

  /* A policy judges the imprint's hash, which must therefore be all that the stamp relies on. */
  if (index.digest != digest)
    stamp->fault = g_strdup (_ ("The archive time stamp and its index use different hashes."));
  else if (!cover_listed (signer, &index, stamp))
    stamp->fault = g_strdup (_ ("The archive time stamp lists data that the signature no longer "
                                "holds."));
}

/* The unsigned attributes that were there before OWN: all but the later archive stamps. */
static GArray *
attributes_before (const DdcSignerInfo *info, const DdcAttribute *own, DdcTime time)
{
  GArray *earlier = g_array_new (FALSE, FALSE, sizeof (DdcAttribute));
  for (guint i = 0; i < info->unsigned_attributes->len; i++)
    {
      const DdcAttribute *each = &g_array_index (info->unsigned_attributes, DdcAttribute, i);
      DdcStampKind kind;
      g_autoptr (DdcTimestamp) token =
        ddc_cades_stamp_kind (each->oid, &kind) && kind == DDC_STAMP_ARCHIVE
          ? ddc_cades_token (each)
          : NULL;
      if (each->whole.start != own->whole.start && (token == NULL || token->time < time))
        g_array_append_val (earlier, *each);
    }
  return earlier;
}

/* RFC 5126, 6.4.1, which leaves open whether unsignedAttrs keeps its own tag and length. */
static DdcContent *
message_v2 (const DdcCadesSigner *signer, const GArray *attributes, gboolean tagged)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_put_element (writer, &signer->cms->certificates);
  ddc_der_put_element (writer, &signer->cms->crls);
  put_signer_fields (writer, signer->info);
  if (tagged)
    ddc_der_begin (writer, DDC_TAG_CONTEXT (1));
  for (guint i = 0; i < attributes->len; i++)
    {
      const DdcAttribute *each = &g_array_index (attributes, DdcAttribute, i);
      if (i == 0 || each->whole.start != each[-1].whole.start)
        ddc_der_put_element (writer, &each->whole);
    }

  g_autoptr (GBytes) head = ddc_der_bytes (&signer->cms->encapsulated);
  g_autoptr (GBytes) tail = ddc_der_finish (writer);
  g_autoptr (GPtrArray) parts = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_content_unref);
  g_ptr_array_add (parts, ddc_content_new (head));
  if (signer->cms->content == NULL)
    g_ptr_array_add (parts, ddc_content_ref (signer->content));
  g_ptr_array_add (parts, ddc_content_new (tail));
  return ddc_content_new_joined (parts);
}

void
ddc_cades_read_archive_stamp_v2 (const DdcCadesSigner *signer, const DdcAttribute *own,
                                 DdcStamp *stamp)
{
  if (signer->content == NULL)
    return;
  g_autoptr (GArray) attributes = attributes_before (signer->info, own, stamp->token->time);
  g_ptr_array_add (stamp->messages, message_v2 (signer, attributes, TRUE));
  g_ptr_array_add (stamp->messages, message_v2 (signer, attributes, FALSE));

  cover_signer (stamp, signer->info);
  DdcDerIter iter = ddc_der_children (&signer->cms->crls);
  for (DdcDer proof; ddc_der_next (&iter, &proof);)
    cover_proof (stamp, &proof);
  for (guint i = 0; i < attributes->len; i++)
    ddc_cades_cover_attribute (stamp, &g_array_index (attributes, DdcAttribute, i));
}
