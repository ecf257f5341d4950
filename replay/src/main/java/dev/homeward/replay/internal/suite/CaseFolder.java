package dev.homeward.replay.internal.suite;

import dev.homeward.ingest.internal.files.InputFile;
import dev.homeward.publisher.internal.files.OutputFolder;
import dev.homeward.replay.internal.compare.Criteria;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The cases of a folder, by name.
 *
 * @param unused what else it holds, but for hidden files and notes
 */
public record CaseFolder(List<Case> cases, List<Path> unused) {
    private static final Pattern TRUTH = Pattern.compile("(?is)(.+)\\.truth\\.(csv|tum)(\\.gz)?");
    private static final Pattern NAME_AND_TYPE = Pattern.compile("(?is)(.+?)(?:\\.([^.]+?))?(?:\\.gz)?");

    /** Such a file is a case even if it cannot be read. Any other is one only if its content says so. */
    private static final Set<String> INPUT_TYPES =
            Set.of("jsonl", "ndjson", "json", "g2o", "graph", "toro", "mcap", "db3", "bag");

    private static final Set<String> NOTE_TYPES = Set.of("md", "xml", "properties");

    public static CaseFolder read(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            throw new IOException(folder
                    + (Files.exists(folder)
                            ? " is no folder of cases; 'replay --expect' compares one file"
                            : ": there is no such folder"));
        }
        Map<String, List<Path>> inputs = new TreeMap<>();
        Map<String, List<Path>> truths = new HashMap<>();
        List<Path> unused = new ArrayList<>();
        for (Path path : visibleIn(folder)) {
            String file = String.valueOf(path.getFileName());
            Matcher truth = TRUTH.matcher(file);
            Matcher parts = NAME_AND_TYPE.matcher(file);
            String type =
                    parts.matches() && parts.group(2) != null ? parts.group(2).toLowerCase(Locale.ROOT) : "";
            if (Files.exists(path.resolve(OutputFolder.SUMMARY)) || Files.exists(path.resolve(OutputFolder.POSES))) {
                inputs.computeIfAbsent(file, name -> new ArrayList<>());
            } else if (truth.matches()) {
                truths.computeIfAbsent(truth.group(1), name -> new ArrayList<>())
                        .add(path);
            } else if (INPUT_TYPES.contains(type)
                    || (!type.isEmpty() && !NOTE_TYPES.contains(type) && looksLikeInput(path))) {
                inputs.computeIfAbsent(parts.group(1), name -> new ArrayList<>())
                        .add(path);
            } else if (!NOTE_TYPES.contains(type)) {
                unused.add(path);
            }
        }
        List<Case> cases = new ArrayList<>();
        inputs.forEach((name, files) -> cases.add(new Case(
                name, files, Objects.requireNonNullElse(truths.remove(name), List.of()), folder.resolve(name))));
        if (cases.isEmpty()) {
            throw new IOException(folder + " holds no case: no recording, events, graph or ROS bag named NAME.*");
        }
        truths.values().forEach(unused::addAll);
        unused.removeIf(path -> inputs.containsKey(String.valueOf(path.getFileName())));
        unused.sort(null);
        return new CaseFolder(cases, unused);
    }

    /** A limit on the error that applies to no case would pass without having looked. */
    public void checkFits(Criteria criteria) throws IOException {
        if (criteria.limit() != null
                && cases.stream().allMatch(one -> one.truths().isEmpty())) {
            throw new IOException("--max-error needs a truth, but no case has a NAME.truth.csv or NAME.truth.tum");
        }
    }

    private static List<Path> visibleIn(Path folder) throws IOException {
        try (Stream<Path> paths = Files.list(folder)) {
            return paths.filter(path -> !String.valueOf(path.getFileName()).startsWith("."))
                    .sorted()
                    .toList();
        }
    }

    private static boolean looksLikeInput(Path path) {
        if (!Files.isRegularFile(path)) {
            return false;
        }
        try {
            InputFile.open(path.toString(), warning -> {}).close();
            return true;
        } catch (IOException e) {
            return false;
        }
    }
}
