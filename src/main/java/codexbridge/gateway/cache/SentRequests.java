package codexbridge.gateway.cache;

import codexbridge.base.Caches;
import codexbridge.files.CacheFile;
import codexbridge.files.Folders;
import codexbridge.json.Json;
import codexbridge.provider.Secrets;
import codexbridge.responses.read.Request;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.cache.Cache;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The latest request of each conversation. A launch leaves those of the user's threads in a folder for the launch that resumes them.
 * A file that cannot be read or written there is as good as none.
 */
final class SentRequests {
    private static final long MOST_BYTES = 8 << 20;
    private static final int MOST_FILES = 32;

    private final @Nullable Path folder;
    private final Cache<String, SentRequest> latest =
            Caches.ofBytes(MOST_BYTES, sent -> sent.offer().capacity());
    /** Those that are to be saved. */
    private final Cache<String, String> usersThreads = Caches.ofEntries(MOST_FILES);

    SentRequests(@Nullable Path folder) {
        this.folder = folder;
    }

    @Nullable
    SentRequest before(Request request) {
        String key = keyOf(request);
        SentRequest known = latest.getIfPresent(key);
        JsonNode saved =
                known != null || folder == null ? Json.missing() : CacheFile.read(folder.resolve(key + ".json"));
        return saved.isObject() ? SentRequest.of(saved) : known;
    }

    void put(Request request, SentRequest sent) {
        String key = keyOf(request);
        latest.put(key, sent);
        if (request.isUsersThread()) {
            usersThreads.put(key, key);
        }
    }

    /** A server keeps its callers apart. A launch has one caller, whose key is new each time. */
    private String keyOf(Request request) {
        return folder == null ? request.conversationKey() + request.conversation() : request.conversation();
    }

    void save(Secrets secrets) {
        if (folder == null) {
            return;
        }
        for (String key : usersThreads.asMap().values()) {
            SentRequest sent = latest.getIfPresent(key);
            if (sent != null && !secrets.areIn(sent.offerText() + sent.model())) {
                CacheFile.write(folder.resolve(key + ".json"), Json.text(sent.json()));
            }
        }
        Folders.keepNewest(folder, MOST_FILES, MOST_FILES);
    }
}
