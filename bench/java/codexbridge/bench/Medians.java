package codexbridge.bench;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;

/** Takes measurements in turns, and prints them. */
final class Medians {
    private Medians() {}

    /** The median of each measurement. Who goes first changes every round. */
    static double[] interleaved(int warmUps, int rounds, List<Callable<Double>> measurements) throws Exception {
        double[][] samples = new double[measurements.size()][warmUps + rounds];
        for (int round = 0; round < warmUps + rounds; round++) {
            for (int i = 0; i < samples.length; i++) {
                int next = (i + round) % samples.length;
                samples[next][round] = measurements.get(next).call();
            }
        }
        return Arrays.stream(samples)
                .mapToDouble(all -> Arrays.stream(all).skip(warmUps).sorted().toArray()[rounds / 2])
                .toArray();
    }

    static void row(String name, double ours, double theirs, double target) {
        System.out.printf(
                "%-40s %9.1f %9.1f %6.2f %7.2f%s%n",
                name, ours, theirs, ours / theirs, target, ours / theirs <= target ? "" : "  missed");
    }
}
