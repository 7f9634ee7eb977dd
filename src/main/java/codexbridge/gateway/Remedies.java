package codexbridge.gateway;

import codexbridge.provider.Refusal;

/** What each remedy in the table of refusals does to an attempt. One that does not apply returns the attempt as it is. */
final class Remedies {
    private Remedies() {}

    static Attempt apply(Refusal.Remedy remedy, Attempt failed) {
        return switch (remedy) {
            case SET -> failed;
            case NO_PICTURES -> mayDropPictures(failed) ? failed.withPicturesGone(failed.pictures()) : failed;
            case NO_REASONING -> failed.withoutReasoning();
        };
    }

    /** Codex cannot take a picture back out of its history. Other clients can, so they hear why a model with vision refused it. */
    private static boolean mayDropPictures(Attempt attempt) {
        return !attempt.model().hasKnownVision() || attempt.request().caller().isCodex();
    }
}
