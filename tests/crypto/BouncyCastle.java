import java.io.*;
import java.math.BigInteger;
import java.nio.file.*;
import java.security.*;
import java.security.spec.*;
import java.util.*;
import org.bouncycastle.asn1.*;
import org.bouncycastle.asn1.ua.UAObjectIdentifiers;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.*;
import org.bouncycastle.cert.*;
import org.bouncycastle.cert.jcajce.*;
import org.bouncycastle.cms.*;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.*;
import org.bouncycastle.crypto.signers.DSTU4145Signer;
import org.bouncycastle.crypto.util.PublicKeyFactory;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.util.encoders.Hex;

/**
 * Bouncy Castle as the other side of DSTU 4145. Its CMS layer does not know the algorithm, so the
 * steps of RFC 5652 are spelt out.
 *
 * <p>Usage: BouncyCastle.java DOCUMENT SIGNATURE... prints "ok" or "bad" for each signature, then
 * writes bcN.key and bcN.crt, a key and a self-signed certificate on each named curve N.
 */
public class BouncyCastle {
  static final String DKE_1 =
      "a9d6eb45f13c708280c4967b231f5eadf658eba4c037291d38d96bf025ca4e17"
          + "f8e9720dc615b43a28975f0bc1dea36438b564ea2c179fd0123e6db8fac57904";

  static byte[] digest(String oid, byte[] data) {
    Digest digest =
        switch (oid) {
          case "1.2.804.2.1.1.1.1.2.1" -> new GOST3411Digest(Hex.decode(DKE_1.replaceAll(".", "0$0")));
          case "1.2.804.2.1.1.1.1.2.2.1" -> new DSTU7564Digest(256);
          case "1.2.804.2.1.1.1.1.2.2.2" -> new DSTU7564Digest(384);
          case "1.2.804.2.1.1.1.1.2.2.3" -> new DSTU7564Digest(512);
          default -> throw new IllegalArgumentException(oid);
        };
    byte[] value = new byte[digest.getDigestSize()];
    digest.update(data, 0, data.length);
    digest.doFinal(value, 0);
    return value;
  }

  static boolean verify(byte[] document, byte[] encoded) throws Exception {
    CMSSignedData cms = new CMSSignedData(encoded);
    SignerInformation signer = cms.getSignerInfos().iterator().next();
    Collection<X509CertificateHolder> all = cms.getCertificates().getMatches(null);
    X509CertificateHolder own = all.stream().filter(signer.getSID()::match).findFirst().get();
    String oid = signer.getDigestAlgOID();

    ASN1Encodable claimed =
        signer.getSignedAttributes().get(org.bouncycastle.asn1.cms.CMSAttributes.messageDigest)
            .getAttrValues().getObjectAt(0);
    byte[] sr = org.bouncycastle.util.Arrays.reverse(signer.getSignature());
    int half = sr.length / 2;
    DSTU4145Signer dstu = new DSTU4145Signer();
    dstu.init(false, PublicKeyFactory.createKey(own.getSubjectPublicKeyInfo()));

    JcaX509CertificateConverter converter = new JcaX509CertificateConverter().setProvider("BC");
    X509CertificateHolder issuer =
        all.stream().filter(c -> c.getSubject().equals(own.getIssuer())).findFirst().get();
    converter.getCertificate(own).verify(converter.getCertificate(issuer).getPublicKey(), "BC");

    return Arrays.equals(ASN1OctetString.getInstance(claimed).getOctets(), digest(oid, document))
        && dstu.verifySignature(
            digest(oid, signer.getEncodedSignedAttributes()),
            new BigInteger(1, sr, half, half),
            new BigInteger(1, sr, 0, half));
  }

  static ContentSigner signerOf(PrivateKey key) {
    ByteArrayOutputStream message = new ByteArrayOutputStream();
    return new ContentSigner() {
      public AlgorithmIdentifier getAlgorithmIdentifier() {
        return new AlgorithmIdentifier(UAObjectIdentifiers.dstu4145be);
      }

      public OutputStream getOutputStream() {
        return message;
      }

      public byte[] getSignature() {
        try {
          Signature signature = Signature.getInstance("GOST3411withDSTU4145", "BC");
          signature.initSign(key);
          signature.update(message.toByteArray());
          return signature.sign();
        } catch (GeneralSecurityException e) {
          throw new IllegalStateException(e);
        }
      }
    };
  }

  static void makeKey(int curve) throws Exception {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("DSTU4145", "BC");
    generator.initialize(new ECGenParameterSpec("1.2.804.2.1.1.1.1.3.1.1.2." + curve));
    KeyPair pair = generator.generateKeyPair();
    X500Name name = new X500Name("CN=Bouncy Castle " + curve);
    long now = System.currentTimeMillis(), day = 86_400_000;
    X509CertificateHolder certificate =
        new JcaX509v3CertificateBuilder(
                name, BigInteger.ONE, new Date(now - day), new Date(now + day), name, pair.getPublic())
            .addExtension(
                Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature | KeyUsage.nonRepudiation))
            .build(signerOf(pair.getPrivate()));
    Files.write(Path.of("bc" + curve + ".key"), pair.getPrivate().getEncoded());
    Files.write(Path.of("bc" + curve + ".crt"), certificate.getEncoded());
  }

  public static void main(String[] arguments) throws Exception {
    Security.addProvider(new BouncyCastleProvider());
    byte[] document = Files.readAllBytes(Path.of(arguments[0]));
    for (int i = 1; i < arguments.length; i++)
      System.out.println(verify(document, Files.readAllBytes(Path.of(arguments[i]))) ? "ok" : "bad");
    for (int curve = 0; curve < 10; curve++) makeKey(curve);
  }
}
