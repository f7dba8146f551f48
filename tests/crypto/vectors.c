/* Known answers from the standards themselves, and from other implementations where a standard
 * gives none. */
#include "crypto/digest.h"
#include "crypto/hash-ops.h"
#include "crypto/provider.h"
#include "crypto/scheme.h"
#include "tests/crypto/helpers.h"

#define M1 "012345678901234567890123456789012345678901234567890123456789012"
#define TEXT_32 "This is message, length=32 bytes"
#define TEXT_50 "Suppose the original message has length = 50 bytes"

/* clang-format off */
static const struct
{
  const char *digest, *text, *value;
} texts[] = {
  { "streebog256", "", "3f539a213e97c802cc229d474c6aa32a825a360b2a933a949fd925208d9ce1bb" },
  { "streebog256", M1, "9d151eefd8590b89daa6ba6cb74af9275dd051026bb149a452fd84e5e57b5500" },
  { "gost2015-256", M1, "9d151eefd8590b89daa6ba6cb74af9275dd051026bb149a452fd84e5e57b5500" },
  { "streebog512", M1, "1b54d01a4af5b9d5cc3d86d68d285462b19abc2475222f35c085122be4ba1ffa"
                       "00ad30f8767b3a82384c6574f024c311e2a481332b08ef7f41797891c1646f48" },
  { "gost34311-kz", TEXT_32, "b1c466d37519b82e8319819ff32595e047a28cb6f83eff1c6916a815a637fffa" },
  { "gost34311-kz", TEXT_50, "471aba57a60a770d3a76130635c1fbea4ef14de51f78b4ae57dd893b62f55208" },
  { "gost34311", "", "da37bdf41145e39e34111775b40646e8059c2e969c1460bb98abccb26f0f76a5" },
  { "gost34311", "abc", "a34a53504d8ba070cb73a583146167a0a3c226d793440d9cea24465fe02251f2" },
  { "gost34311", "The quick brown fox jumps over the lazy dog",
    "0f1355130b4a820a1e4e3f6474f6bdecc718a4a73345595edc1c1809832b2333" },
  { "gost34311", "Test\r\n", "be148f2edba0f54272dd91ac5c779c7c6dbc702eca9928b0f7af98d1fa2af938" },
  { "kupyna256", "\xff", "ea7677ca4526555680441c117982ea14059ea6d0d7124d6ecdb3deec49e890f4" },
  { "belt-hash", "", "eb6ba8bde3821909b63e14764485530fd8e875a23834d41d6c100ac446828c7e" },
  /* Only the start of these is on record. */
  { "gost2015-512", "abc", "28156e28317da7c9" },
  { "gost34311-kz", "abc", "f3134348c44fb1b2" },
  { "gost94", "abc", "b285056d" },
};

/* The Belarusian standards take their test data from belt's substitution table. */
static const char table_h[] =
    "b194bac80a08f53b366d008e584a5de48504fa9d1bb6c7ac252e72c202fdce0d"
    "5be3d61217b96181fe6786ad716b890b5cb0c0ff33c356b835c405aed8e07f99"
    "e12bdc1ae28257ec703fccf095ee8df1c1ab76389fe678caf7c6f860d5bb9c4f"
    "f33c657b637c306add4ea7799eb23d313e98b56e27d3bccf591e181f4c5ab793"
    "e9dee72c8f0c0fa62ddb49f46f73964706075316ed247a3739cba38303a98bf6"
    "92bd9b1ce5d141015445fbc95e4d0ef2682080aa227d642f2687f93490405511"
    "be32971343fc9a48a02a885f194b09a17ecda4d01544af8ca58450bf66d2e88a"
    "a2d7465242a8dfb36974c551eb232921d4efd9b43a622875911410ea776cda1d";

typedef enum
{
  COUNTING, /* 00 01 02 ... */
  TABLE_H,
} Source;

static const struct
{
  const char *digest;
  Source source;
  gsize size;
  const char *value;
} prefixes[] = {
  { "kupyna256", COUNTING, 0,
    "cd5101d1ccdf0d1d1f4ada56e888cd724ca1a0838a3521e7131d4fb78d0f5eb6" },
  { "kupyna256", COUNTING, 64,
    "08f4ee6f1be6903b324c4e27990cb24ef69dd58dbe84813ee0a52f6631239875" },
  { "kupyna256", COUNTING, 95,
    "1075c8b0cb910f116bda5fa1f19c29cf8ecc75caff7208ba2994b68fc56e8d16" },
  { "kupyna256", COUNTING, 256,
    "d305a32b963d149dc765f68594505d4077024f836c1bf03806e1624ce176c08f" },
  { "kupyna384", COUNTING, 95,
    "d9021692d84e5175735654846ba751e6d0ed0fac36dfbc0841287dcb0b5584c7"
    "5016c3decc2a6e47c50b2f3811e351b8" },
  { "kupyna512", COUNTING, 0,
    "656b2f4cd71462388b64a37043ea55dbe445d452aecd46c3298343314ef04019"
    "bcfa3f04265a9857f91be91fce197096187ceda78c9c1c021c294a0689198538" },
  { "kupyna512", COUNTING, 128,
    "76ed1ac28b1d0143013ffa87213b4090b356441263c13e03fa060a8cada32b97"
    "9635657f256b15d5fca4a174de029f0b1b4387c878fcc1c00e8705d783fd7ffe" },
  { "belt-hash", TABLE_H, 13,
    "abef9725d4c5a83597a367d14494cc2542f20f659ddfecc961a3ec550cba8c75" },
  { "belt-hash", TABLE_H, 32,
    "749e4c3653aece5e48db4761227742eb6dbe13f4a80f7beff1a9cf8d10ee7786" },
  { "belt-hash", TABLE_H, 48,
    "9d02ee446fb6a29fe5c982d4b13af9d3e90861bc4cef27cf306bfb0b174a154a" },
  { "bash256", TABLE_H, 0,
    "114c3dfae373d9bcbc3602d6386f2d6a2059ba1bf9048dbaa5146a6cb775709d" },
  { "bash256", TABLE_H, 127,
    "3d7f4efa00e9ba33feed259986567dcf5c6d12d51057a968f14f06cc0f905961" },
  { "bash256", TABLE_H, 128,
    "d7f428311254b8b2d00f7f9eefbd8f3025fa87c4babd1bddbe87e35b7ac80dd6" },
  { "bash384", TABLE_H, 95,
    "64334af830d33f63e9acdfa184e32522103fff5c6860110a2cd369edbc04387c"
    "501d8f92f749ae4de15a8305c353d64d" },
  { "bash384", TABLE_H, 96,
    "d06efbc16fd6c0880cbfc6a4e3d65ab101fa82826934190faabebfbffede93b2"
    "2b85ea72a7fb3147a133a5a8febd8320" },
  { "bash512", TABLE_H, 63,
    "2a66c87c189c12e255239406123bdedbf19955eaf0808b2ad705e249220845e2"
    "0f4786fb6765d0b5c48984b1b16556ef19ea8192b985e4233d9c09508d6339e7" },
  { "bash512", TABLE_H, 192,
    "8724c7ff8a2a83f22e38cb9763777b96a70aba3444f214c763d93cd6d19fcfde"
    "6c3d3931857c4ff6cccd49bd99852fe9eaa7495eccdd96b571e0edcf47f89768" },
};

/* GOST R 34.10-2012, annex A. The curves are for these examples only. */
static const struct
{
  DdcCurve curve;
  const char *d, *x, *y, *e, *k, *r, *s;
} gost_examples[] = {
  { { DDC_KEY_GOST, { "1.2.643.2.2.35.0" },
    "8000000000000000000000000000000000000000000000000000000000000431",
    "7",
    "5fbff498aa938ce739b8e022fbafef40563f6e6a3472fc2a514c0ce9dae23b7e",
    "8000000000000000000000000000000150fe8a1892976154c59cfc193accf5b3",
    "2",
    "8e2a8a0e65147d4bd6316030e16d19c85c97f0a9ca267122b96abbcea7e8fc8", 1 },
    "7a929ade789bb9be10ed359dd39a72c11b60961f49397eee1d19ce9891ec3b28",
    "7f2b49e270db6d90d8595bec458b50c58585ba1d4e9b788f6689dbd8e56fd80b",
    "26f1b489d6701dd185c8413a977b3cbbaf64d1c593d26627dffb101a87ff77da",
    "2dfbc1b372d89a1188c09c52e0eec61fce52032ab1022e8e67ece6672b043ee5",
    "77105c9b20bcd3122823c8cf6fcc7b956de33814e95b7fe64fed924594dceab3",
    "41aa28d2f1ab148280cd9ed56feda41974053554a42767b83ad043fd39dc0493",
    "1456c64ba4642a1653c235a98a60249bcd6d3f746b631df928014f6c5bf9c40" },
  { { DDC_KEY_GOST, { "1.2.643.7.1.2.1.2.0" },
    "4531acd1fe0023c7550d267b6b2fee80922b14b2ffb90f04d4eb7c09b5d2d15d"
    "f1d852741af4704a0458047e80e4546d35b8336fac224dd81664bbf528be6373",
    "7",
    "1cff0806a31116da29d8cfa54e57eb748bc5f377e49400fdd788b649eca1ac43"
    "61834013b2ad7322480a89ca58e0cf74bc9e540c2add6897fad0a3084f302adc",
    "4531acd1fe0023c7550d267b6b2fee80922b14b2ffb90f04d4eb7c09b5d2d15d"
    "a82f2d7ecb1dbac719905c5eecc423f1d86e25edbe23c595d644aaf187e6e6df",
    "24d19cc64572ee30f396bf6ebbfd7a6c5213b3b3d7057cc825f91093a68cd762"
    "fd60611262cd838dc6b60aa7eee804e28bc849977fac33b4b530f1b120248a9a",
    "2bb312a43bd2ce6e0d020613c857acddcfbf061e91e5f2c3f32447c259f39b2c"
    "83ab156d77f1496bf7eb3351e1ee4e43dc1a18b91b24640b6dbb92cb1add371e", 1 },
    "ba6048aadae241ba40936d47756d7c93091a0e8514669700ee7508e508b10207"
    "2e8123b2200a0563322dad2827e2714a2636b7bfd18aadfc62967821fa18dd4",
    "115dc5bc96760c7b48598d8ab9e740d4c4a85a65be33c1815b5c320c854621dd"
    "5a515856d13314af69bc5b924c8b4ddff75c45415c1d9dd9dd33612cd530efe1",
    "37c7c90cd40b0f5621dc3ac1b751cfa0e2634fa0503b3d52639f5d7fb72afd61"
    "ea199441d943ffe7f0c70a2759a3cdb84c114e1f9339fdf27f35eca93677beec",
    "3754f3cfacc9e0615c4f4a7c4d8dab531b09b6f9c170c533a71d147035b0c591"
    "7184ee536593f4414339976c647c5d5a407adedb1d560c4fc6777d2972075b8c",
    "359e7f4b1410feacc570456c6801496946312120b39d019d455986e364f36588"
    "6748ed7a44b3e794434006011842286212273a6d14cf70ea3af71bb1ae679f1",
    "2f86fa60a081091a23dd795e1e3c689ee512a3c82ee0dcc2643c78eea8fcacd3"
    "5492558486b20f1c9ec197c90699850260c93bcbcd9c5c3317e19344e173ae36",
    "1081b394696ffe8e6585e7a9362d26b6325f56778aadbc081c0bfbe933d52ff5"
    "823ce288e8c4f362526080df7f70ce406a6eeb1f56919cb92a9853bde73e5b4a" },
};
/* clang-format on */

static GBytes *
part_of_h (gsize offset, gsize size)
{
  g_autoptr (GBytes) table = ddc_bytes_from_hex (table_h);
  return g_bytes_new_from_bytes (table, offset, size);
}

static GBytes *
counting (gsize size)
{
  guint8 *data = g_malloc (size);
  for (gsize i = 0; i < size; i++)
    data[i] = (guint8)i;
  return g_bytes_new_take (data, size);
}

static void
test_digests (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    {
      g_autoptr (GBytes) text = test_bytes (texts[i].text);
      g_autoptr (GBytes) value = ddc_digest_bytes (ddc_digest_by_name (texts[i].digest), text);
      g_autoptr (GBytes) start = g_bytes_new_from_bytes (value, 0, strlen (texts[i].value) / 2);
      assert_hex (start, texts[i].value);
    }
  for (gsize i = 0; i < G_N_ELEMENTS (prefixes); i++)
    {
      const gsize size = prefixes[i].size;
      g_autoptr (GBytes) data =
        prefixes[i].source == TABLE_H ? part_of_h (0, size) : counting (size);
      g_autoptr (GBytes) value = ddc_digest_bytes (ddc_digest_by_name (prefixes[i].digest), data);
      assert_hex (value, prefixes[i].value);
    }
}

/* Under the standard's test table, our GOST 34.311 must be nettle's GOST R 34.11-94. */
static void
test_other_dke (void)
{
  g_autoptr (GBytes) table =
    ddc_bytes_from_hex ("4a92d80e6b1c7f53eb4c6dfa23810759581da342efc7609b7da1089fe46cb253"
                        "6c715fd84a9e03b24ba0721d36859cfedb413f590ae7682c1fd057a4923e6b8c");
  DdcDigest variant = *ddc_digest_by_name ("gost34311");
  guint8 ones[200];

  variant.has_dke = TRUE;
  memcpy (variant.dke, ddc_bytes_data (table), DDC_DKE_SIZE);
  g_autoptr (GBytes) official = ddc_digest_data (&variant, (const guint8 *)TEXT_50, 50);
  assert_hex (official, "471aba57a60a770d3a76130635c1fbea4ef14de51f78b4ae57dd893b62f55208");

  /* These carry through every word of the checksum. */
  memset (ones, 0xff, sizeof ones);
  for (gsize size = 0; size <= sizeof ones; size++)
    {
      g_autoptr (GBytes) ours = ddc_digest_data (&variant, ones, size);
      g_autoptr (GBytes) nettles =
        ddc_digest_data (ddc_digest_by_name ("gost34311-kz"), ones, size);
      g_assert_true (g_bytes_equal (ours, nettles));
    }
}

/* In pieces, from a content and through OpenSSL, a digest is the same as in one go. One content
 * serves all, so that a digest remembered under the wrong name would show. */
static void
test_streaming (void)
{
  g_autoptr (GBytes) data = counting (1001);
  g_autoptr (DdcContent) content = ddc_content_new (data);
  const DdcDigest *digest;

  for (guint i = 0; (digest = ddc_digest_at (i)) != NULL; i++)
    {
      g_autoptr (GBytes) whole = ddc_digest_bytes (digest, data);
      g_autoptr (GBytes) of_content = ddc_digest_content (digest, content, NULL);
      g_assert_true (g_bytes_equal (whole, of_content));
      g_assert_true (ddc_digest_by_uri (digest->uri) == digest);

      g_autoptr (EVP_MD) md = EVP_MD_fetch (NULL, digest->oid, NULL);
      g_autoptr (EVP_MD_CTX) context = EVP_MD_CTX_new ();
      guint8 value[DDC_DIGEST_MAX_SIZE];
      guint size = 0;
      g_assert_cmpint (EVP_DigestInit_ex (context, md, NULL), ==, 1);
      for (gsize offset = 0; offset < 1001; offset += 143)
        EVP_DigestUpdate (context, ddc_bytes_data (data) + offset, 143);
      EVP_DigestFinal_ex (context, value, &size);
      g_autoptr (GBytes) in_pieces = g_bytes_new (value, size);
      g_assert_true (g_bytes_equal (whole, in_pieces));
    }
}

static void
load (guint32 *words, GBytes *bytes)
{
  memcpy (words, ddc_bytes_data (bytes), g_bytes_get_size (bytes));
  for (gsize i = 0; i < g_bytes_get_size (bytes) / 4; i++)
    words[i] = GUINT32_FROM_LE (words[i]);
}

static void
assert_words (const guint32 *words, const char *hex)
{
  g_autoptr (GBytes) bytes = ddc_bytes_from_hex (hex);
  guint32 expected[8];

  load (expected, bytes);
  g_assert_cmpint (memcmp (words, expected, g_bytes_get_size (bytes)), ==, 0);
}

static void
test_belt (void)
{
  g_autoptr (GBytes) table = part_of_h (0, 256);
  guint32 h[64], block[4], t[4];

  load (h, table);
  memcpy (block, h, sizeof block);
  ddc_belt_block (block, h + 32);
  assert_words (block, "69cca1c93557c9e3d66bc3e0fa88fa6e");

  ddc_belt_compress (h, h + 8, t);
  assert_words (t, "46fe7425c9b181eb41dfee3e72163d5a");
  assert_words (h + 8, "ed2f5481d593f40d87fce37d6bc1a2e1b7d1a2cc975c82d3c0497488c90d99d8");
}

static BIGNUM *
number (const char *hex)
{
  BIGNUM *result = NULL;
  BN_hex2bn (&result, hex);
  return result;
}

static BIGNUM *
number_le (const char *hex)
{
  g_autoptr (GBytes) bytes = ddc_bytes_from_hex (hex);
  return ddc_number_from_le (ddc_bytes_data (bytes), g_bytes_get_size (bytes));
}

/* Two numbers of SIZE bytes each, little-endian; SECOND may be NULL. */
static GBytes *
pair_le (const char *first, const char *second, gsize size)
{
  g_autoptr (BIGNUM) a = number (first);
  g_autoptr (BIGNUM) b = number (second != NULL ? second : "0");
  guint8 data[2 * DDC_CURVE_MAX_SIZE];

  BN_bn2lebinpad (a, data, (int)size);
  BN_bn2lebinpad (b, data + size, (int)size);
  return g_bytes_new (data, second != NULL ? 2 * size : size);
}

/* Takes SECRET over. The public key is the standard's own, not one that we derive. */
static DdcNationalKey *
example_key (const char *family, const DdcCurve *curve, BIGNUM *secret, GBytes *point)
{
  DdcNationalKey *key = g_atomic_rc_box_new0 (DdcNationalKey);

  key->family = ddc_key_family_by_name (family);
  key->curve = curve;
  key->memory = ddc_key_memory_new ();
  key->group = ddc_curve_group (curve);
  key->secret = secret;
  key->point = ddc_point_read (key->group, ddc_bytes_data (point), g_bytes_get_size (point));
  g_assert_nonnull (key->point);
  return key;
}

static void
assert_example (const DdcNationalKey *key, GBytes *value, const BIGNUM *nonce, GBytes *expected)
{
  const DdcDigest *digest = ddc_national_key_default_digest (key);
  g_autoptr (GBytes) signature = key->family->scheme->sign (key, digest, value, nonce);

  g_assert_true (g_bytes_equal (signature, expected));
  g_assert_true (ddc_national_key_verify (key, digest, value, expected));
}

static void
test_gost (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (gost_examples); i++)
    {
      const gsize size = 32 << i;
      g_autoptr (GBytes) point = pair_le (gost_examples[i].x, gost_examples[i].y, size);
      g_autoptr (DdcNationalKey) key =
        example_key (i == 0 ? "gost2012" : "gost2012-512", &gost_examples[i].curve,
                     number (gost_examples[i].d), point);
      g_autoptr (GBytes) value = pair_le (gost_examples[i].e, NULL, size);
      g_autoptr (BIGNUM) nonce = number (gost_examples[i].k);
      g_autoptr (GBytes) backwards = pair_le (gost_examples[i].r, gost_examples[i].s, size);
      g_autoptr (GBytes) expected = ddc_bytes_reversed (backwards);
      assert_example (key, value, nonce, expected);
    }
}

/* DSTU 4145-2002, annex B. */
static void
test_dstu (void)
{
  DdcCurve curve = *ddc_curve_by_oid (DDC_KEY_DSTU, "1.2.804.2.1.1.1.1.3.1.1.2.0");
  curve.x = "72D867F93A93AC27DF9FF01AFFE74885C8C540420";
  curve.y = "0224A9C3947852B97C5599D5F4AB81122ADC3FD9B";

  g_autoptr (GBytes) point = pair_le ("57DE7FDE023FF929CB6AC785CE4B79CF64ABDC2DA",
                                      "3E85444324BCF06AD85ABF6AD7B5F34770532B9AA", 21);
  g_autoptr (DdcNationalKey) key =
    example_key ("dstu4145", &curve, number ("183F60FDF7951FF47D67193F8D073790C1C9B5A3E"), point);
  g_autoptr (GBytes) value =
    ddc_bytes_from_hex ("ff4722f5aeed76eb2e5373df6d1680715bb92e3a8886e4ae9a0c917742c4c909");
  g_autoptr (BIGNUM) nonce = number ("1025E40BD97DB012B7A1D79DE8E12932D247F61C6");
  g_autoptr (GBytes) expected = pair_le ("274EA2C0CAA014A0D80A424F59ADE7A93068D08A7",
                                         "2100D86957331832B8E8C230F5BD6A332B3615ACA", 21);
  assert_example (key, value, nonce, expected);
}

/* The key and signature of the Ukrainian root authority's CAdES-BES example. */
static void
test_dstu_decompression (void)
{
  g_autoptr (GBytes) spki = ddc_bytes_from_hex (
    "3046 301e 060b2a86240201010101030101 300f 060d 2a86240201010101030101 0206"
    "0324 00 0421 5bb10e0bfc88d8172641bbc5d8234a2b0b403ca32264cc2391ef87f2d9de236e01");
  g_autoptr (DdcNationalKey) key = ddc_national_key_from_spki (spki, NULL);
  g_assert_nonnull (key);

  g_autoptr (GBytes) point = ddc_point_write (key->group, key->point);
  g_autoptr (GBytes) expected =
    pair_le ("16E23DED9F287EF9123CC6422A33C400B2B4A23D8C5BB412617D888FC0B0EB15B",
             "9729CECA24BF657D91F578603275437AC83CBC847445646408419D24D13790A8", 33);
  g_assert_true (g_bytes_equal (point, expected));

  g_autoptr (GBytes) value =
    ddc_bytes_from_hex ("3f314b60c544ad1cf43ddf264bffb70a41daf9cbdb585d82446618ecfeae52ca");
  g_autoptr (GBytes) signature =
    ddc_bytes_from_hex ("576de9c3099c03016615550b1d540e9c54ecadd5945d493659ebc0d5b42a6c52"
                        "7be8e86855326561abfb3e3f17308a2109c710aba3c656c0af1e5b460440e21e");
  g_assert_true (ddc_national_key_verify (key, ddc_digest_by_name ("gost34311"), value, signature));

  g_autoptr (BIGNUM) r =
    number ("526C2AB4D5C0EB5936495D94D5ADEC549C0E541D0B55156601039C09C3E96D57");
  g_autoptr (BIGNUM) s =
    number ("1EE24004465B1EAFC056C6A3AB10C709218A30173F3EFBAB6165325568E8E87B");
  g_autoptr (BIGNUM) stated =
    number ("79564B9EC57616289EAEEFE7FAC5DBAD52F1FD20CCC6A93721766201AA866FB2");
  g_autoptr (BIGNUM) x = ddc_point_x (key->group, s, key->point, r);
  g_assert_cmpint (BN_cmp (x, stated), ==, 0);
}

/* The key and signature of a CAdES-BES by CryptoPro, on the curve XchA. */
static void
test_gost_encodings (void)
{
  g_autoptr (GBytes) point =
    pair_le ("CFF2E169C6384493FD9AE5D2B4114D584DDEF733EE0751E62AD94940FD6726FE",
             "FFA12FFC5D103810061707EC9206B0C59A1B0563E2E8437A983B11C9E7E59B9F", 32);
  g_autofree char *coordinates = ddc_bytes_to_hex (point);
  g_autofree char *hex = g_strconcat (
    "305c 3015 06082a85030701010101 3009 06072a850302022400 0343 00 0440", coordinates, NULL);
  g_autoptr (GBytes) spki = ddc_bytes_from_hex (hex);
  g_autoptr (DdcNationalKey) key = ddc_national_key_from_spki (spki, NULL);
  g_assert_nonnull (key);

  g_autoptr (GBytes) value =
    ddc_bytes_from_hex ("b72c4f3b19098823051d212dbed5d673cb36aabcad2b2a0aa281652b535b7776");
  g_autoptr (GBytes) signature =
    ddc_bytes_from_hex ("981c9a70593f3a1fbf06d86650942a72125ef68e60d95d6a37a500c230a10b36"
                        "0d75c7fc4b9a8eeae3de70df6436fc668821cd8f43eace6b89286cb48655b142");
  g_assert_true (
    ddc_national_key_verify (key, ddc_digest_by_name ("streebog256"), value, signature));
}

/* The self-signature of the Belarusian national root. */
static void
test_bign_encodings (void)
{
  g_autoptr (GBytes) der = test_shared_bytes ("corpus/national/by/gossuok/root.cer");
  if (der == NULL)
    return;
  g_autoptr (X509) root = parse_certificate (der);
  g_autoptr (DdcNationalKey) key = ddc_national_key_from_x509 (X509_get_X509_PUBKEY (root), NULL);
  const DdcDigest *digest = ddc_digest_by_name ("belt-hash");
  DdcDer whole;
  g_assert_true (ddc_der_parse (der, &whole));
  DdcDer body = ddc_der_child (&whole, 0);

  g_autoptr (GBytes) value = ddc_digest_data (digest, body.start, body.size);
  assert_hex (value, "9ad7fd766c7f9301ea7e776280bc7057e23fd6c13a99f8a9e5522860b7d6f9ba");
  g_autoptr (GBytes) signature =
    ddc_bytes_from_hex ("4e85519e629fc1d294170ba57e5855dd"
                        "10ed9a7197a090d4087deeca727119ccc5639665d41fb247ba78d876602b356b");
  g_assert_true (ddc_national_key_verify (key, digest, value, signature));

  /* S0 is the start of the hash of the digest's OID, the x of R, and the digest. */
  g_autoptr (GBytes) parts = ddc_bytes_from_hex (
    "06092a7000020022651f51 7a47b6757b93c2f9a18fbdef0c234a4e61074779e6ab33f746a8cbab85c2b586"
    "9ad7fd766c7f9301ea7e776280bc7057e23fd6c13a99f8a9e5522860b7d6f9ba");
  g_autoptr (GBytes) tag = ddc_digest_bytes (digest, parts);
  g_assert_cmpint (memcmp (ddc_bytes_data (tag), ddc_bytes_data (signature), 16), ==, 0);
}

#define BIGN_SECRET "1f66b5b84b7339674533f0329c74f21834281fed0732429e0c79235fc273e269"

static GBytes *
belt_hash_of_h (gsize size)
{
  g_autoptr (GBytes) message = part_of_h (0, size);
  return ddc_digest_bytes (ddc_digest_by_name ("belt-hash"), message);
}

/* STB 34.101.45, annex Г. */
static void
test_bign (void)
{
  g_autoptr (GBytes) pkcs8 = ddc_bytes_from_hex (
    "303f 020100 3018 060a2a7000020022652d0201 060a2a7000020022652d0301 0420" BIGN_SECRET);
  g_autoptr (DdcNationalKey) key = ddc_national_key_from_pkcs8 (pkcs8, NULL);
  g_autoptr (GBytes) spki = ddc_national_key_to_spki (key);
  assert_hex (spki, "305d3018060a2a7000020022652d0201060a2a7000020022652d0301034100"
                    "bd1a5650179d79e03fcee49d4c2bd5ddf54ce46d0cf11e4ff87bf7a890857fd0"
                    "7ac6a60361e8c8173491686d461b2826190c2eda5909054a9ab84d2ab9d99a90");

  g_autoptr (GBytes) value = belt_hash_of_h (13);
  g_autoptr (BIGNUM) nonce =
    number_le ("4c0e74b2cd5811ad21f23de7e0fa742c3ed6ec483c461ce15c33a77aa308b7d2");
  g_autoptr (GBytes) expected =
    ddc_bytes_from_hex ("e36b7f0377ae4c524027c387fadf1b20 "
                        "ce72f1530b71f2b5fd3a8c584fe2e1aed20082e30c8af65011f4fb54649dfd3d");
  assert_example (key, value, nonce, expected);

  g_autoptr (GBytes) longer = belt_hash_of_h (48);
  g_autoptr (GBytes) signature =
    ddc_bytes_from_hex ("47a63c8b9c936e94b5fab3d9cbd78366 "
                        "290f3210e163eec8db4e921e8479d4138f112cc23e6dce65ec5ff21df4231c28");
  g_assert_true (
    ddc_national_key_verify (key, ddc_digest_by_name ("belt-hash"), longer, signature));
}

/* Our nonces are random. The standard's optional derivation of one is spelt out here, since its
 * vectors put belt-hash and belt-block to work on further data. */
static void
assert_derived_nonce (gsize message_size, gsize extra_size, const char *expected)
{
  g_autoptr (GBytes) start = ddc_bytes_from_hex ("06092a7000020022651f51" BIGN_SECRET);
  g_autoptr (GBytes) extra = part_of_h (192, extra_size);
  g_autoptr (DdcHash) hash = ddc_hash_new (ddc_digest_by_name ("belt-hash"));
  ddc_hash_update_bytes (hash, start);
  ddc_hash_update_bytes (hash, extra);
  g_autoptr (GBytes) theta = ddc_hash_finish (hash);
  g_autoptr (GBytes) value = belt_hash_of_h (message_size);
  guint32 key[8], r[8], s[4];

  load (key, theta);
  load (r, value);
  for (guint32 round = 1; round <= 4; round++)
    {
      memcpy (s, r, sizeof s);
      ddc_belt_block (r, key);
      for (guint i = 0; i < 4; i++)
        r[i] ^= r[4 + i];
      r[0] ^= round;
      memcpy (r + 4, s, sizeof s);
    }
  assert_words (r, expected);
}

static void
test_bign_nonces (void)
{
  assert_derived_nonce (13, 0, "829614d8411dbbc4e1f2471a4004586440fd8c9553fab6a1a45ce417ae97111e");
  assert_derived_nonce (48, 23, "7adc8713283ebfa547a2ad9cdfb245ae0f7b968df0f91cb785d1f932a3583107");
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  ddc_crypto_init ();
  g_test_add_func ("/vectors/digests", test_digests);
  g_test_add_func ("/vectors/gost34311-takes-any-dke", test_other_dke);
  g_test_add_func ("/vectors/digests-stream", test_streaming);
  g_test_add_func ("/vectors/belt-block-and-compression", test_belt);
  g_test_add_func ("/vectors/gost-annex-a", test_gost);
  g_test_add_func ("/vectors/dstu-annex-b", test_dstu);
  g_test_add_func ("/vectors/dstu-point-is-decompressed", test_dstu_decompression);
  g_test_add_func ("/vectors/gost-byte-orders", test_gost_encodings);
  g_test_add_func ("/vectors/bign-byte-orders", test_bign_encodings);
  g_test_add_func ("/vectors/bign", test_bign);
  g_test_add_func ("/vectors/bign-derived-nonces", test_bign_nonces);
  return g_test_run ();
}
