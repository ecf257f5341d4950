package dev.homeward.replay.internal.run;

import dev.homeward.solver.LandmarkEstimate;
import dev.homeward.solver.PoseEstimate;
import dev.homeward.solver.internal.BatchReport;
import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Warns of names that count as two though a person would read them as one: of maps, and of a map's robots and landmarks. */
final class SimilarNames {
    private static final int REMEMBERED = 20_000;
    private static final String ALREADY_WARNED = "";

    /** With no-break and zero-width spaces and the byte-order mark, which pasted text brings along. */
    private static final Pattern OUTER_SPACE = Pattern.compile("^[\\p{Z}\\p{Cf}]+|[\\p{Z}\\p{Cf}]+$");

    private record Likeness(String kind, String where, String folded) {}

    private final Consumer<String> warnings;

    /** The first spelling of each, with the one that was longest unused first. */
    private final Map<Likeness, String> spellings = new LinkedHashMap<>(16, 0.75f, true);

    SimilarNames(Consumer<String> warnings) {
        this.warnings = warnings;
    }

    void check(BatchReport report) {
        String map = report.update().map();
        if (report.update().seq() == 1) {
            check("maps", "", map);
        }
        String where = " of map '" + map + "'";
        String previous = "";
        for (PoseEstimate pose : report.deadReckoned()) {
            if (!pose.robot().equals(previous)) {
                check("robots", where, pose.robot());
                previous = pose.robot();
            }
        }
        for (LandmarkEstimate landmark : report.full().landmarks()) {
            check("landmarks", where, landmark.landmark());
        }
    }

    private void check(String kind, String where, String name) {
        String folded = Normalizer.normalize(OUTER_SPACE.matcher(name).replaceAll(""), Normalizer.Form.NFKC);
        Likeness likeness = new Likeness(kind, where, folded.toLowerCase(Locale.ROOT));
        String first = spellings.putIfAbsent(likeness, name);
        if (first != null && !first.equals(name) && !first.equals(ALREADY_WARNED)) {
            warnings.accept(
                    "'" + first + "' and '" + name + "' are two " + kind + where
                            + ", though the names differ only in case, outer spaces or how letters are encoded; if they are one, spell them alike");
            spellings.put(likeness, ALREADY_WARNED);
        }
        if (spellings.size() > REMEMBERED) {
            spellings.remove(spellings.keySet().iterator().next());
        }
    }
}
