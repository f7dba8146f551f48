/* The built-in OpenSSL provider. With it, d2i_X509, X509_verify, X509_verify_cert, X509_CRL_verify,
 * OCSP_basic_verify, X509_set_pubkey, X509_sign, X509_CRL_sign and OCSP_basic_sign work with
 * national keys, and EVP_MD_fetch finds national digests by OID. */
#pragma once

/* Call before OpenSSL parses a certificate: it decodes the key at that moment. Thread-safe, and
 * free after the first call. The system's OpenSSL configuration is not read. */
void ddc_crypto_init (void);
