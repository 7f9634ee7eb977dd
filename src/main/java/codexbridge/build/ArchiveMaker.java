package codexbridge.build;

import codexbridge.base.Lists;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** Makes the start-up archive of this Java and this jar in a folder, where it appears whole or not at all. */
public final class ArchiveMaker {
    private ArchiveMaker() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Path folder = Path.of(arguments[0]);
        Path list = Files.createTempFile(folder, "classes", ".list");
        Path archive = Path.of(list + ".new");
        try {
            java("-XX:DumpLoadedClassList=" + list, ArchiveRecorder.class.getName());
            java("-Xshare:dump", "-XX:SharedClassListFile=" + list, "-XX:SharedArchiveFile=" + archive);
            // Java leaves it read-only, which on Windows would keep the next from replacing it.
            archive.toFile().setWritable(true);
            try (FileChannel written = FileChannel.open(archive, StandardOpenOption.WRITE)) {
                written.force(false);
            }
            Files.move(archive, folder.resolve("classes.jsa"), StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(list);
            Files.deleteIfExists(archive);
        }
    }

    private static void java(String... arguments) throws IOException, InterruptedException {
        Path jar = Path.of(System.getProperty("java.class.path"));
        List<String> java = List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@" + jar.resolveSibling("jvm.options"),
                "-cp",
                jar.toString());
        Process process = new ProcessBuilder(Lists.concat(java, List.of(arguments)))
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectErrorStream(true)
                .start();
        process.getOutputStream().close();
        if (process.waitFor() != 0) {
            throw new IOException("java " + arguments[0] + " ended with status " + process.exitValue());
        }
    }
}
