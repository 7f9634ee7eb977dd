package codexbridge.upstream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import codexbridge.base.UserPaths;
import codexbridge.turn.Failure;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import okhttp3.OkHttpClient;
import org.jspecify.annotations.Nullable;

/**
 * The authorities that the user names. As in Codex, {@code CODEX_CA_CERTIFICATE} comes first, and adds to the default ones.
 * {@code SSL_CERT_FILE} has OpenSSL's meaning, and replaces them.
 */
final class Certificates {
    private static final String CODEX_VARIABLE = "CODEX_CA_CERTIFICATE";

    private static final Pattern PEM_BLOCK =
            Pattern.compile("-----BEGIN (?:TRUSTED |X509 )?CERTIFICATE-----([^-]*+)-----END");

    private Certificates() {}

    static void trust(Map<String, String> environment, OkHttpClient.Builder client) {
        boolean adds = !environment.getOrDefault(CODEX_VARIABLE, "").isEmpty();
        String variable = adds ? CODEX_VARIABLE : "SSL_CERT_FILE";
        if (environment.getOrDefault(variable, "").isEmpty()) {
            return;
        }
        Path pemFile = UserPaths.expand(environment.getOrDefault(variable, ""), environment);
        try {
            List<Certificate> certificates = certificatesIn(new String(Files.readAllBytes(pemFile), ISO_8859_1));
            if (adds) {
                certificates.addAll(List.of(managerOf(null).getAcceptedIssuers()));
            }
            KeyStore authorities = KeyStore.getInstance(KeyStore.getDefaultType());
            authorities.load(null, null);
            for (Certificate certificate : certificates) {
                authorities.setCertificateEntry("authority-" + authorities.size(), certificate);
            }
            X509TrustManager trust = managerOf(authorities);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, new X509TrustManager[] {trust}, null);
            client.sslSocketFactory(context.getSocketFactory(), trust);
        } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
            throw Failure.badRequest("cannot read certificates from " + pemFile + ". Point " + variable
                    + " at a PEM file, or unset it.");
        }
    }

    /** A bundle may also hold revocation lists, and certificates with OpenSSL's trust settings after them. */
    private static List<Certificate> certificatesIn(String file) throws GeneralSecurityException {
        CertificateFactory factory = CertificateFactory.getInstance("X.509");
        List<Certificate> certificates = new ArrayList<>();
        for (Matcher block = PEM_BLOCK.matcher(file); block.find(); ) {
            certificates.add(factory.generateCertificate(
                    new ByteArrayInputStream(Base64.getMimeDecoder().decode(block.group(1)))));
        }
        if (certificates.isEmpty()) {
            certificates.add(factory.generateCertificate(new ByteArrayInputStream(file.getBytes(ISO_8859_1))));
        }
        return certificates;
    }

    /** Null gives the default authorities. */
    private static X509TrustManager managerOf(@Nullable KeyStore authorities) throws GeneralSecurityException {
        TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init(authorities);
        return (X509TrustManager) factory.getTrustManagers()[0];
    }
}
