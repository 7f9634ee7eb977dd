package codexbridge.testing;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** The last step of {@code mvn verify}: names the tests that were skipped, by their reasons. */
public final class SkippedTests {
    private SkippedTests() {}

    /** The arguments are the build folder, and the time at which the build began, since older reports may lie there too. */
    public static void main(String[] arguments) throws Exception {
        Map<String, Map<String, Integer>> byReason = new TreeMap<>();
        List<File> reports = reportsIn(arguments[0], Instant.parse(arguments[1]));
        for (File report : reports) {
            NodeList skips = DocumentBuilderFactory.newInstance()
                    .newDocumentBuilder()
                    .parse(report)
                    .getElementsByTagName("skipped");
            for (int i = 0; i < skips.getLength(); i++) {
                Element skip = (Element) skips.item(i);
                String test = ((Element) skip.getParentNode())
                        .getAttribute("classname")
                        .replaceFirst(".*\\.", "");
                byReason.computeIfAbsent(reasonOf(skip), reason -> new TreeMap<>())
                        .merge(test, 1, Integer::sum);
            }
        }
        if (byReason.isEmpty() && !reports.isEmpty()) {
            System.out.println(
                    "No test was skipped. Those tagged slow run only under -Pslow, and all others only without it.");
        }
        byReason.forEach((reason, tests) -> {
            System.out.println("Skipped, since " + reason + ":");
            tests.forEach((test, count) -> System.out.println("  " + test + " (" + count + ")"));
        });
    }

    private static List<File> reportsIn(String build, Instant since) {
        return Stream.of("surefire-reports", "failsafe-reports")
                .flatMap(folder -> Stream.of(requireNonNullElse(new File(build, folder).listFiles(), new File[0])))
                .filter(file -> file.getName().startsWith("TEST-") && file.lastModified() >= since.toEpochMilli())
                .toList();
    }

    private static String reasonOf(Element skip) {
        String said = skip.hasAttribute("message") ? skip.getAttribute("message") : skip.getTextContent();
        return said.strip().lines().findFirst().orElse("no reason was given").replaceFirst(".*Assumption failed: ", "");
    }
}
