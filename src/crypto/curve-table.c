/* Curve constants of GOST R 34.10-2012, STB 34.101.45 and DSTU 4145-2002. */
#include "crypto/curve.h"

/* clang-format off */
static const DdcCurve curves[] = {
  /* CryptoPro-A, XchA, TC 26 256 B, and curve A of GOST 34.310-2004 */
  { .kind = DDC_KEY_GOST,
    .oids = { "1.2.643.2.2.35.1", "1.2.643.2.2.36.0", "1.2.643.7.1.2.1.1.2", "1.2.398.3.10.1.1.1.1.1" },
    .field = "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffd97",
    .a = "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffd94",
    .b = "a6",
    .order = "ffffffffffffffffffffffffffffffff6c611070995ad10045841b09b761b893",
    .x = "1",
    .y = "8d91e471e0989cda27df505a453f2b7635294f2ddf23e3b122acc99c9e9f1e14",
    .cofactor = 1 },
  /* CryptoPro-B, TC 26 256 C */
  { .kind = DDC_KEY_GOST,
    .oids = { "1.2.643.2.2.35.2", "1.2.643.7.1.2.1.1.3" },
    .field = "8000000000000000000000000000000000000000000000000000000000000c99",
    .a = "8000000000000000000000000000000000000000000000000000000000000c96",
    .b = "3e1af419a269a5f866a7d3c25c3df80ae979259373ff2b182f49d4ce7e1bbc8b",
    .order = "800000000000000000000000000000015f700cfff1a624e5e497161bcc8a198f",
    .x = "1",
    .y = "3fa8124359f96680b83d1c3eb2c070e5c545c9858d03ecfb744bf8d717717efc",
    .cofactor = 1 },
  /* CryptoPro-C, XchB, TC 26 256 D */
  { .kind = DDC_KEY_GOST,
    .oids = { "1.2.643.2.2.35.3", "1.2.643.2.2.36.1", "1.2.643.7.1.2.1.1.4" },
    .field = "9b9f605f5a858107ab1ec85e6b41c8aacf846e86789051d37998f7b9022d759b",
    .a = "9b9f605f5a858107ab1ec85e6b41c8aacf846e86789051d37998f7b9022d7598",
    .b = "805a",
    .order = "9b9f605f5a858107ab1ec85e6b41c8aa582ca3511eddfb74f02f3a6598980bb9",
    .x = "0",
    .y = "41ece55743711a8c3cbf3783cd08c0ee4d4dc440d4641a8f366e550dfdb3bb67",
    .cofactor = 1 },
  /* TC 26 256 A; no sample confirms that the Kazakh OID names this curve */
  { .kind = DDC_KEY_GOST,
    .oids = { "1.2.643.7.1.2.1.1.1", "1.2.398.3.10.1.1.2.1.1" },
    .field = "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffd97",
    .a = "c2173f1513981673af4892c23035a27ce25e2013bf95aa33b22c656f277e7335",
    .b = "295f9bae7428ed9ccc20e7c359a9d41a22fccd9108e17bf7ba9337a6f8ae9513",
    .order = "400000000000000000000000000000000fd8cddfc87b6635c115af556c360c67",
    .x = "91e38443a5e82c0d880923425712b2bb658b9196932e02c78b2582fe742daa28",
    .y = "32879423ab1a0375895786c4bb46e9565fde0b5344766740af268adb32322e5c",
    .cofactor = 4 },
  /* TC 26 512 A, the curve of the NCA */
  { .kind = DDC_KEY_GOST,
    .oids = { "1.2.643.7.1.2.1.2.1", "1.2.398.3.10.1.1.2.2.1" },
    .field = "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
         "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffdc7",
    .a = "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
         "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffdc4",
    .b = "e8c2505dedfc86ddc1bd0b2b6667f1da34b82574761cb0e879bd081cfd0b6265"
         "ee3cb090f30d27614cb4574010da90dd862ef9d4ebee4761503190785a71c760",
    .order = "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
         "27e69532f48d89116ff22b8d4e0560609b4b38abfad2b85dcacdb1411f10b275",
    .x = "3",
    .y = "7503cfe87a836ae3a61b8816e25450e6ce5e1c93acf1abc1778064fdcbefa921"
         "df1626be4fd036e93d75e6a50e3a41e98028fe5fc235f5b889a589cb5215f2a4",
    .cofactor = 1 },
  /* TC 26 512 B */
  { .kind = DDC_KEY_GOST,
    .oids = { "1.2.643.7.1.2.1.2.2" },
    .field = "8000000000000000000000000000000000000000000000000000000000000000"
         "000000000000000000000000000000000000000000000000000000000000006f",
    .a = "8000000000000000000000000000000000000000000000000000000000000000"
         "000000000000000000000000000000000000000000000000000000000000006c",
    .b = "687d1b459dc841457e3e06cf6f5e2517b97c7d614af138bcbf85dc806c4b289f"
         "3e965d2db1416d217f8b276fad1ab69c50f78bee1fa3106efb8ccbc7c5140116",
    .order = "8000000000000000000000000000000000000000000000000000000000000001"
         "49a1ec142565a545acfdb77bd9d40cfa8b996712101bea0ec6346c54374f25bd",
    .x = "2",
    .y = "1a8f7eda389b094c2c071e3647a8940f3c123b697578c213be6dd9e6c8ec7335"
         "dcb228fd1edf4a39152cbcaaf8c0398828041055f94ceeec7e21340780fe41bd",
    .cofactor = 1 },
  /* TC 26 512 C */
  { .kind = DDC_KEY_GOST,
    .oids = { "1.2.643.7.1.2.1.2.3" },
    .field = "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
         "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffdc7",
    .a = "dc9203e514a721875485a529d2c722fb187bc8980eb866644de41c68e1430645"
         "46e861c0e2c9edd92ade71f46fcf50ff2ad97f951fda9f2a2eb6546f39689bd3",
    .b = "b4c4ee28cebc6c2c8ac12952cf37f16ac7efb6a9f69f4b57ffda2e4f0de5ade0"
         "38cbc2fff719d2c18de0284b8bfef3b52b8cc7a5f5bf0a3c8d2319a5312557e1",
    .order = "3fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
         "c98cdba46506ab004c33a9ff5147502cc8eda9e7a769a12694623cef47f023ed",
    .x = "e2e31edfc23de7bdebe241ce593ef5de2295b7a9cbaef021d385f7074cea043a"
         "a27272a7ae602bf2a7b9033db9ed3610c6fb85487eae97aac5bc7928c1950148",
    .y = "f5ce40d95b5eb899abbccff5911cb8577939804d6527378b8c108c3d2090ff9b"
         "e18e2d33e3021ed2ef32d85822423b6304f726aa854bae07d0396e9a9addc40f",
    .cofactor = 4 },
  /* bign-curve256v1 */
  { .kind = DDC_KEY_BIGN,
    .oids = { "1.2.112.0.2.0.34.101.45.3.1" },
    .field = "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff43",
    .a = "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff40",
    .b = "77ce6c1515f3a8edd2c13aabe4d8fbbe4cf55069978b9253b22e7d6bd69c03f1",
    .order = "ffffffffffffffffffffffffffffffffd95c8ed60dfb4dfc7e5abf99263d6607",
    .x = "0",
    .y = "6bf7fc3cfb16d69f5ce4c9a351d6835d78913966c408f6521e29cf1804516a93",
    .cofactor = 1 },
  /* bign-curve384v1 */
  { .kind = DDC_KEY_BIGN,
    .oids = { "1.2.112.0.2.0.34.101.45.3.2" },
    .field = "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
         "fffffffffffffffffffffffffffffec3",
    .a = "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
         "fffffffffffffffffffffffffffffec0",
    .b = "3c75dfe1959cef2033075aab655d34d2712748bb0ffbb196a6216af9e9712e3a"
         "14bde2f0f3cebd7cbca7fc236873bf64",
    .order = "fffffffffffffffffffffffffffffffffffffffffffffffe6cccc40373af7bbb"
         "8046dae7a6a4ff0a3db7dc3ff30ca7b7",
    .x = "0",
    .y = "5d438224a82e9e9e6330117e432dbf893a729a11dc86ffa00549e79e66b1d355"
         "84403e276b2a42f9ea5ecb31f733c451",
    .cofactor = 1 },
  /* bign-curve512v1 */
  { .kind = DDC_KEY_BIGN,
    .oids = { "1.2.112.0.2.0.34.101.45.3.3" },
    .field = "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
         "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffdc7",
    .a = "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
         "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffdc4",
    .b = "6cb45944933b8c43d88c5d6a60fd58895bc6a9eedd5d255117ce13e3daadb088"
         "2711dcb5c4245e952933008c87aca243ea8622273a49a27a09346998d6139c90",
    .order = "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
         "b2c0092c0198004ef26bebb02e2113f4361bcae59556df32dcffad490d068ef1",
    .x = "0",
    .y = "a826ff7ae4037681b182e6f7a0d18fabb0ab41b3b361bce2d2edf81b00cccada"
         "6973dde20efa6fd2ff777395eee8226167aa83b9c94c0d04b792ae6fceefedbd",
    .cofactor = 1 },
  /* DSTU 4145 over t^163 + t^7 + t^6 + t^3 + 1 */
  { .kind = DDC_KEY_DSTU,
    .oids = { "1.2.804.2.1.1.1.1.3.1.1.2.0" },
    .field = "800000000000000000000000000000000000000c9",
    .a = "1",
    .b = "5ff6108462a2dc8210ab403925e638a19c1455d21",
    .order = "400000000000000000002bec12be2262d39bcf14d",
    .x = "2e2f85f5dd74ce983a5c4237229daf8a3f35823be",
    .y = "3826f008a8c51d7b95284d9d03ff0e00ce2cd723a",
    .cofactor = 2 },
  /* DSTU 4145 over t^167 + t^6 + 1 */
  { .kind = DDC_KEY_DSTU,
    .oids = { "1.2.804.2.1.1.1.1.3.1.1.2.1" },
    .field = "800000000000000000000000000000000000000041",
    .a = "1",
    .b = "6ee3ceeb230811759f20518a0930f1a4315a827dac",
    .order = "3fffffffffffffffffffffb12ebcc7d7f29ff7701f",
    .x = "7a1f6653786a68192803910a3d30b2a2018b21cd54",
    .y = "5f49eb26781c0ec6b8909156d98ed435e45fd59918",
    .cofactor = 2 },
  /* DSTU 4145 over t^173 + t^10 + t^2 + t + 1 */
  { .kind = DDC_KEY_DSTU,
    .oids = { "1.2.804.2.1.1.1.1.3.1.1.2.2" },
    .field = "20000000000000000000000000000000000000000407",
    .a = "0",
    .b = "108576c80499db2fc16eddf6853bbb278f6b6fb437d9",
    .order = "800000000000000000000189b4e67606e3825bb2831",
    .x = "4d41a619bcc6eadf0448fa22fad567a9181d37389ca",
    .y = "10b51cc12849b234c75e6dd2028bf7ff5c1ce0d991a1",
    .cofactor = 4 },
  /* DSTU 4145 over t^179 + t^4 + t^2 + t + 1 */
  { .kind = DDC_KEY_DSTU,
    .oids = { "1.2.804.2.1.1.1.1.3.1.1.2.3" },
    .field = "800000000000000000000000000000000000000000017",
    .a = "1",
    .b = "4a6e0856526436f2f88dd07a341e32d04184572beb710",
    .order = "3ffffffffffffffffffffffb981960435fe5ab64236ef",
    .x = "6ba06fe51464b2bd26dc57f48819ba9954667022c7d03",
    .y = "25fbc363582dcec065080ca8287aaff09788a66dc3a9e",
    .cofactor = 2 },
  /* DSTU 4145 over t^191 + t^9 + 1 */
  { .kind = DDC_KEY_DSTU,
    .oids = { "1.2.804.2.1.1.1.1.3.1.1.2.4" },
    .field = "800000000000000000000000000000000000000000000201",
    .a = "1",
    .b = "7bc86e2102902ec4d5890e8b6b4981ff27e0482750fefc03",
    .order = "40000000000000000000000069a779cac1dabc6788f7474f",
    .x = "714114b762f2ff4a7912a6d2ac58b9b5c2fcfe76daeb7129",
    .y = "29c41e568b77c617efe5902f11db96fa9613cd8d03db08da",
    .cofactor = 2 },
  /* DSTU 4145 over t^233 + t^9 + t^4 + t + 1 */
  { .kind = DDC_KEY_DSTU,
    .oids = { "1.2.804.2.1.1.1.1.3.1.1.2.5" },
    .field = "20000000000000000000000000000000000000000000000000000000213",
    .a = "1",
    .b = "6973b15095675534c7cf7e64a21bd54ef5dd3b8a0326aa936ece454d2c",
    .order = "1000000000000000000000000000013e974e72f8a6922031d2603cfe0d7",
    .x = "3fcda526b6cdf83ba1118df35b3c31761d3545f32728d003eeb25efe96",
    .y = "9ca8b57a934c54deeda9e54a7bbad95e3b2e91c54d32be0b9df96d8d35",
    .cofactor = 2 },
  /* DSTU 4145 over t^257 + t^12 + 1 */
  { .kind = DDC_KEY_DSTU,
    .oids = { "1.2.804.2.1.1.1.1.3.1.1.2.6" },
    .field = "2000000000000000000000000000000000000000000000000000000000000100"
         "1",
    .a = "0",
    .b = "1cef494720115657e18f938d7a7942394ff9425c1458c57861f9eea6adbe3be1"
         "0",
    .order = "800000000000000000000000000000006759213af182e987d3e17714907d470d",
    .x = "2a29ef207d0e9b6c55cd260b306c7e007ac491ca1b10c62334a9e8dcd8d20fb7",
    .y = "10686d41ff744d4449fccf6d8eea03102e6812c93a9d60b978b702cf156d814e"
         "f",
    .cofactor = 4 },
  /* DSTU 4145 over t^307 + t^8 + t^4 + t^2 + 1 */
  { .kind = DDC_KEY_DSTU,
    .oids = { "1.2.804.2.1.1.1.1.3.1.1.2.7" },
    .field = "8000000000000000000000000000000000000000000000000000000000000000"
         "0000000000115",
    .a = "1",
    .b = "393c7f7d53666b5054b5e6c6d3de94f4296c0c599e2e2e241050df18b6090bdc"
         "90186904968bb",
    .order = "3ffffffffffffffffffffffffffffffffffffffc079c2f3825da70d390fbba58"
         "8d4604022b7b7",
    .x = "216ee8b189d291a0224984c1e92f1d16bf75ccd825a087a239b276d3167743c5"
         "2c02d6e7232aa",
    .y = "5d9306bacd22b7faeb09d2e049c6e2866c5d1677762a8f2f2dc9a11c7f7be834"
         "0ab2237c7f2a0",
    .cofactor = 2 },
  /* DSTU 4145 over t^367 + t^21 + 1 */
  { .kind = DDC_KEY_DSTU,
    .oids = { "1.2.804.2.1.1.1.1.3.1.1.2.8" },
    .field = "8000000000000000000000000000000000000000000000000000000000000000"
         "0000000000000000000000200001",
    .a = "1",
    .b = "43fc8ad242b0b7a6f3d1627ad5654447556b47bf6aa4a64b0c2afe42cadab8f9"
         "3d92394c79a79755437b56995136",
    .order = "40000000000000000000000000000000000000000000009c300b75a3fa824f22"
         "428fd28ce8812245ef44049b2d49",
    .x = "324a6eddd512f08c49a99ae0d3f961197a76413e7be81a400ca681e09639b5fe"
         "12e59a109f78bf4a373541b3b9a1",
    .y = "1ab597a5b4477f59e39539007c7f977d1a567b92b043a49c6b61984c3fe3481a"
         "af454cd41ba1f051626442b3c10",
    .cofactor = 2 },
  /* DSTU 4145 over t^431 + t^5 + t^3 + t + 1 */
  { .kind = DDC_KEY_DSTU,
    .oids = { "1.2.804.2.1.1.1.1.3.1.1.2.9" },
    .field = "8000000000000000000000000000000000000000000000000000000000000000"
         "0000000000000000000000000000000000000000002b",
    .a = "1",
    .b = "3ce10490f6a708fc26dfe8c3d27c4f94e690134d5bff988d8d28aaeaede97593"
         "6c66bac536b18ae2dc312ca493117daa469c640caf3",
    .order = "3fffffffffffffffffffffffffffffffffffffffffffffffffffffba31754580"
         "09a8c0a724f02f81aa8a1fcbaf80d90c7a95110504cf",
    .x = "1a62ba79d98133a16bbae7ed9a8e03c32e0824d57aef72f88986874e5aae49c2"
         "7bed49a2a95058068426c2171e99fd3b43c5947c857d",
    .y = "70b5e1e14031c1f70bbefe96bdde66f451754b4ca5f48da241f331aa396b8d18"
         "39a855c1769b1ea14ba53308b5e2723724e090e02db9",
    .cofactor = 2 },
};
/* clang-format on */

const DdcCurve *
ddc_curve_at (guint index)
{
  return index < G_N_ELEMENTS (curves) ? &curves[index] : NULL;
}

const DdcCurve *
ddc_curve_by_oid (DdcKeyKind kind, const char *oid)
{
  for (gsize i = 0; oid != NULL && i < G_N_ELEMENTS (curves); i++)
    if (curves[i].kind == kind && g_strv_contains (curves[i].oids, oid))
      return &curves[i];
  return NULL;
}
