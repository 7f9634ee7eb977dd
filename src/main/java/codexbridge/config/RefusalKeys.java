package codexbridge.config;

import codexbridge.base.Lists;
import codexbridge.files.TomlFile;
import codexbridge.provider.Adjustments;
import codexbridge.provider.Profile;
import codexbridge.provider.Protocol;
import codexbridge.provider.Refusal;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** The keys of a {@code [refusals.NAME]} table, in a profile or in the shared {@code refusals.toml} and {@code advice.toml}. */
final class RefusalKeys {
    private static final ValueShape STATUSES = ValueShape.listOf(ValueShape.of(
            value -> value.isIntegralNumber() && value.longValue() >= 400 && value.longValue() < 600,
            "a list of HTTP statuses from 400 to 599, without quotes"));
    private static final ValueShape PATTERNS =
            ValueShape.listOf(ValueShape.of(RefusalKeys::isPattern, "a list of regular expressions in quotes"));

    /** Is loaded by the first failure. */
    private static final class Shared {
        static final List<Refusal> ROWS = Lists.concat(bundled("refusals.toml"), bundled("advice.toml"));

        private static List<Refusal> bundled(String name) {
            return Table.read(TomlFile.bundled(name, RefusalKeys.class, name), table -> rows(table, Protocol.CHAT));
        }
    }

    private RefusalKeys() {}

    static Profile.RefusalRows read(Table profile, Protocol protocol) {
        return new Profile.RefusalRows(rows(profile, protocol), () -> Shared.ROWS);
    }

    private static List<Refusal> rows(Table table, Protocol protocol) {
        return List.copyOf(table.each("refusals", (rows, name) -> rows.table(name, row -> row(name, row, protocol)))
                .values());
    }

    private static Refusal row(String name, Table row, Protocol protocol) {
        row.table("set", lines -> ModelKeys.settings(lines, protocol));
        row.table("fix", lines -> ModelKeys.settings(lines, protocol));
        Refusal.Remedy remedy = row.has("set") ? Refusal.Remedy.SET : null;
        Refusal.Remedy named = row.choice("remedy", Refusal.Remedy.SET);
        Refusal.Meaning meaning = row.choice("means", Refusal.Meaning.FINAL);
        return new Refusal(
                name,
                row.get("status", STATUSES).valueStream().map(JsonNode::asInt).toList(),
                row.texts("code"),
                row.choices("wire", Protocol.class, List.of()),
                patterns(row, "words"),
                patterns(row, "any"),
                patterns(row, "unless"),
                row.texts("fields"),
                row.flag("unknown_field", false),
                row.flag("if_large", false),
                row.has("means") ? meaning : null,
                row.has("remedy") ? named : remedy,
                Adjustments.fromTable(row.fields("set")),
                Adjustments.fromTable(row.fields("fix")),
                row.text("advice"));
    }

    private static List<Pattern> patterns(Table row, String key) {
        return row.get(key, PATTERNS).valueStream().map(RefusalKeys::compile).toList();
    }

    private static Pattern compile(JsonNode pattern) {
        return Pattern.compile(pattern.asText(), Pattern.CASE_INSENSITIVE);
    }

    private static boolean isPattern(JsonNode value) {
        try {
            compile(value);
            return value.isTextual();
        } catch (PatternSyntaxException malformed) {
            return false;
        }
    }
}
