package codexbridge.upstream;

import codexbridge.json.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import okhttp3.Interceptor;
import okhttp3.MediaType;
import okhttp3.RequestBody;
import okhttp3.Response;
import okio.Buffer;
import okio.BufferedSink;

/** A request's body. It is encoded beforehand, because some gateways insist on a length. */
final class JsonBody extends RequestBody {
    private static final MediaType TYPE = MediaType.get("application/json");
    private static final int PROXY_CHALLENGE = 407;

    private final Buffer bytes = new Buffer();
    private boolean spent;

    JsonBody(JsonNode body) {
        try {
            Json.write(body, bytes.outputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Once the provider has answered, the body is freed and cannot be sent again, as OkHttp would do on a 408 or 503.
     * Until then it can, for when a pooled connection turns out to be dead.
     */
    static Response spendOnAnswer(Interceptor.Chain chain) throws IOException {
        Response response = chain.proceed(chain.request());
        if (chain.request().body() instanceof JsonBody body && response.code() != PROXY_CHALLENGE) {
            body.spent = true;
            body.bytes.clear();
        }
        return response;
    }

    @Override
    public MediaType contentType() {
        return TYPE;
    }

    @Override
    public long contentLength() {
        return bytes.size();
    }

    @Override
    public boolean isOneShot() {
        return spent;
    }

    @Override
    public void writeTo(BufferedSink sink) throws IOException {
        sink.write(bytes.copy(), bytes.size());
    }
}
