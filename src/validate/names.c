/* The untranslated words for formats, levels and kinds. */
#include "validate/model.h"

static const struct
{
  const char *name;
  DdcRank rank;
} levels[] = {
  [DDC_LEVEL_NONE] = { "none", DDC_RANK_NONE },
  [DDC_LEVEL_CARD] = { "card", DDC_RANK_LONG_TERM },
  [DDC_LEVEL_B_B] = { "b-b", DDC_RANK_BASIC },
  [DDC_LEVEL_B_T] = { "b-t", DDC_RANK_TIME },
  [DDC_LEVEL_B_LT] = { "b-lt", DDC_RANK_LONG_TERM },
  [DDC_LEVEL_B_LTA] = { "b-lta", DDC_RANK_ARCHIVE },
  [DDC_LEVEL_E_BES] = { "e-bes", DDC_RANK_BASIC },
  [DDC_LEVEL_E_EPES] = { "e-epes", DDC_RANK_BASIC },
  [DDC_LEVEL_E_T] = { "e-t", DDC_RANK_TIME },
  [DDC_LEVEL_E_C] = { "e-c", DDC_RANK_TIME },
  [DDC_LEVEL_E_X1] = { "e-x1", DDC_RANK_TIME },
  [DDC_LEVEL_E_X2] = { "e-x2", DDC_RANK_TIME },
  [DDC_LEVEL_E_X_LONG] = { "e-x-long", DDC_RANK_LONG_TERM },
  [DDC_LEVEL_E_X_L1] = { "e-x-l1", DDC_RANK_LONG_TERM },
  [DDC_LEVEL_E_X_L2] = { "e-x-l2", DDC_RANK_LONG_TERM },
  [DDC_LEVEL_E_A] = { "e-a", DDC_RANK_ARCHIVE },
};

const char *
ddc_level_name (DdcLevel level)
{
  return level < G_N_ELEMENTS (levels) ? levels[level].name : "";
}

DdcRank
ddc_level_rank (DdcLevel level)
{
  return level < G_N_ELEMENTS (levels) ? levels[level].rank : DDC_RANK_NONE;
}

gboolean
ddc_level_parse (const char *name, DdcLevel *level)
{
  for (DdcLevel each = DDC_LEVEL_CARD; each < G_N_ELEMENTS (levels); each++)
    if (g_ascii_strcasecmp (name, levels[each].name) == 0)
      {
        *level = each;
        return TRUE;
      }
  return FALSE;
}

const char *
ddc_format_name (DdcFormat format)
{
  static const char *const names[] = {
    [DDC_FORMAT_CADES] = "cades",
    [DDC_FORMAT_PADES] = "pades",
    [DDC_FORMAT_XADES] = "xades",
  };
  return format < G_N_ELEMENTS (names) ? names[format] : "";
}

const char *
ddc_kind_name (DdcKind kind)
{
  static const char *const names[] = {
    [DDC_KIND_CARD] = "card",   [DDC_KIND_CADES] = "cades",         [DDC_KIND_PADES] = "pades",
    [DDC_KIND_XADES] = "xades", [DDC_KIND_TIMESTAMP] = "timestamp",
  };
  return kind < G_N_ELEMENTS (names) ? names[kind] : "";
}

const char *
ddc_stamp_kind_name (DdcStampKind kind)
{
  static const char *const names[] = {
    [DDC_STAMP_CONTENT] = "content",
    [DDC_STAMP_SIGNATURE] = "signature",
    [DDC_STAMP_REFERENCES] = "references",
    [DDC_STAMP_SIGNATURE_AND_REFERENCES] = "signature-and-references",
    [DDC_STAMP_ARCHIVE] = "archive",
    [DDC_STAMP_DOCUMENT] = "document",
  };
  return kind < G_N_ELEMENTS (names) ? names[kind] : "";
}
