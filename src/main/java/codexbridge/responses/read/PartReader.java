package codexbridge.responses.read;

import codexbridge.json.Json;
import codexbridge.json.JsonStrings;
import codexbridge.turn.Part;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Reads the content of a message or of a tool's result. {@code objection} says why a picture or PDF cannot be sent, or gives "". */
record PartReader(UnsupportedInput unsupported, Function<Part.Media, String> objection) {
    /** OpenAI's ciphertext is a Fernet token. With any other parent agent, the same field holds plain text. */
    private static final Pattern CIPHERTEXT = Pattern.compile("gAAAA[A-Za-z0-9_=-]{20,}");

    private static final Pattern TEXT_TYPE =
            Pattern.compile("text/.+|application/(json|xml|yaml|toml|javascript)", Pattern.CASE_INSENSITIVE);

    private static final String NO_DATA = "it has no data or address, and a file_id names a file that only OpenAI has";

    /** "%PDF-" in Base64. */
    private static final String PDF_START = "JVBERi";

    List<Part> read(JsonNode content) {
        if (!content.isArray()) {
            return Json.isPresent(content) ? List.of(part(content)) : List.of();
        }
        List<Part> parts = new ArrayList<>(content.size());
        content.forEach(part -> parts.add(part(part)));
        return parts;
    }

    String text(JsonNode content) {
        return Part.textOf(read(content)).asText();
    }

    private Part part(JsonNode part) {
        String type = Json.string(part, "type");
        return switch (type) {
            case "input_text", "output_text", "reasoning_text", "summary_text", "text" -> plain(part.path("text"));
            case "refusal" -> plain(part.path("refusal"));
            case "input_image", "image_url" -> picture(part);
            case "input_file" -> file(part);
            case "encrypted_content" -> {
                String text = Json.string(part, "encrypted_content");
                yield CIPHERTEXT.matcher(text).matches()
                        ? leftOut(type, "it is encrypted for another provider")
                        : new Part.Text(text);
            }
            case "" ->
                part.isTextual() || part.has("text")
                        ? plain(part.isTextual() ? part : part.path("text"))
                        : new Part.Text(Json.text(part));
            default -> leftOut(type, "this model cannot be given it");
        };
    }

    private Part plain(JsonNode value) {
        return value.isTextual()
                ? new Part.Text(value)
                : Json.isPresent(value) ? leftOut("text", "its text is no string") : new Part.Text("");
    }

    private Part picture(JsonNode part) {
        JsonNode url =
                part.path("image_url").isObject() ? part.path("image_url").path("url") : part.path("image_url");
        return JsonStrings.isBlank(url)
                ? leftOut("input_image", NO_DATA)
                : carried("input_image", new Part.Picture(url, Json.string(part, "detail")));
    }

    /** A file by address is taken for a PDF. If it is none, the provider says so. */
    private Part file(JsonNode part) {
        String name = Json.string(part, "filename");
        String data = Json.firstString(part, "file_data", "file_url");
        String base64 = data.substring(data.startsWith("data:") ? data.indexOf(',') + 1 : 0);
        if (base64.startsWith(PDF_START)) {
            data = "data:" + Part.Pdf.TYPE + ";base64," + base64;
        }
        Part.Pdf file = new Part.Pdf(TextNode.valueOf(data), name);
        Part.Media.Inline inline = file.inline();
        if (inline != null && TEXT_TYPE.matcher(inline.mediaType()).matches()) {
            return AttachedText.of(data)
                    .<Part>map(text -> new Part.Text(("File " + name).strip() + ":\n" + text))
                    .orElseGet(
                            () -> leftOut(
                                    "input_file",
                                    "it cannot be read as text. It must be in Base64, as UTF-8 or with its encoding named, as in data:text/csv;charset=windows-1252;base64,..."));
        }
        boolean isPdf =
                inline == null ? data.startsWith("http") : inline.mediaType().equals(Part.Pdf.TYPE);
        return isPdf
                ? carried("input_file", file)
                : leftOut("input_file", data.isEmpty() ? NO_DATA : "it is neither text nor a PDF");
    }

    private Part carried(String type, Part.Media media) {
        String why = objection.apply(media);
        return why.isEmpty() ? media : leftOut(type, why);
    }

    private Part leftOut(String type, String why) {
        unsupported.ofPart(type, why);
        return new Part.Text("[An attachment of type " + type + " was left out: " + why + ".]");
    }
}
