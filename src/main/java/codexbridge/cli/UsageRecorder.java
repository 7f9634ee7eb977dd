package codexbridge.cli;

import codexbridge.config.Home;
import codexbridge.gateway.Totals;
import codexbridge.turn.Usage;
import codexbridge.usage.DayUsage;
import codexbridge.usage.UsageFile;
import codexbridge.usage.UsageWriter;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Takes what an adapter's requests have used to the usage file, unless the user has turned that off. */
public final class UsageRecorder implements BiConsumer<String, Totals> {
    private final @Nullable UsageWriter writer;

    public UsageRecorder(Home home) {
        this.writer = home.settings().keepsUsage() ? new UsageWriter(new UsageFile(home.folder())) : null;
    }

    @Override
    public void accept(String model, Totals used) {
        if (writer == null) {
            return;
        }
        Usage tokens = used.usage();
        Map<String, Long> mends = new TreeMap<>();
        used.mends().forEach((name, count) -> mends.put(name, (long) count));
        // A request that was refused has cost nothing, whatever the price.
        long unpriced = used.cost() == null && tokens.input() + tokens.output() > 0 ? used.requests() : 0;
        writer.add(new DayUsage(
                "",
                model,
                used.requests(),
                tokens.input(),
                tokens.cached(),
                tokens.output(),
                used.cost(),
                unpriced,
                mends));
    }

    public void finish(Context context) throws InterruptedException {
        if (writer != null) {
            writer.finish().ifPresent(context::say);
        }
    }
}
