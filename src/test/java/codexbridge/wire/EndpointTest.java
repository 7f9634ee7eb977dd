package codexbridge.wire;

import static codexbridge.testing.Vocabulary.object;
import static org.assertj.core.api.Assertions.assertThat;

import codexbridge.config.Profiles;
import codexbridge.provider.Profile;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EndpointTest {
    @ParameterizedTest
    @CsvSource({
        "chat, http://models/v1, http://models/v1/x",
        "chat, http://messages, http://messages/x",
        "chat, http://chat/completions, http://chat/completions/x",
        "chat, http://h/models, http://h/models/x",
        "chat, http://h/models/v1/, http://h/models/v1/x",
        "chat, http://h/v1/chat/completions?a=b#c, http://h/v1/x?a=b",
        "responses, http://responses/, http://responses/v1/x",
        "anthropic, http://v1, http://v1/v1/x",
        "anthropic, http://h/models/v1/messages, http://h/models/v1/x",
        "gemini, http://models, http://models/v1beta/x",
        "gemini, http://h/models/v1, http://h/models/v1/x",
        "gemini, http://h/v1beta/models, http://h/v1beta/x",
        "gemini, http://h/v1beta/models/m:generateContent, http://h/v1beta/x",
        "azure, http://openai, http://openai/openai/x?api-version=2025-04-01-preview",
        "azure, http://deployments/d, http://deployments/d/openai/x?api-version=2025-04-01-preview"
    })
    void onlyTheRestOfARequestsAddressIsCutAndTheHostStays(String wire, String base, String expected) {
        Profile profile = Profiles.staged("p", object("{}").put("wire", wire).put("base_url", base));
        assertThat(Endpoint.of(profile, "/x").url()).isEqualTo(expected);
    }
}
