package codexbridge.adapter;

import codexbridge.base.Caches;
import codexbridge.files.TomlFile;
import codexbridge.server.Listener;

/** Has another core load the libraries that an adapter will need, while this one reads the command line. */
public final class LibraryLoader {
    private LibraryLoader() {}

    public static void start() {
        AdapterFactory.inBackground(() -> {
            new TomlFile("", "a = 'b'\n[c]\nd = [\"e\", 1]").tree();
            Caches.ofEntries(1).put("", "");
            Listener.loadClasses();
        });
    }
}
