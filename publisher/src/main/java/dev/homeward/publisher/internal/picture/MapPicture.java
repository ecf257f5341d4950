package dev.homeward.publisher.internal.picture;

import dev.homeward.publisher.internal.archive.ArchivedMap;
import dev.homeward.publisher.internal.archive.Track;
import dev.homeward.publisher.internal.archive.TrueTracks;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Lays out map.svg: a legend, and below it a grid with a panel for each map. */
public final class MapPicture {
    private static final int MAX_PANELS = 100;
    private static final int MAX_NAMED_ROBOTS = 8;

    /** Poses, and links, over all panels. It keeps the file near 1 MB, which viewers still open at once. */
    private static final int BUDGET = 24_000;

    private static final double MARGIN = 16;
    private static final double GAP = 10;
    private static final double LEGEND_ROW = 26;

    /** Red is for discounted measurements and amber for odometry, so no robot has them. */
    private static final List<String> COLOURS =
            List.of("#1d4ed8", "#0f766e", "#9333ea", "#0f172a", "#0ea5e9", "#78350f", "#65a30d", "#c026d3");

    private record Key(String style, String shape, String label) {}

    private static final String LINE = "m-11 0h22";

    /** Each is in the legend only if a panel has it. */
    private static final List<Key> KEYS = List.of(
            new Key("truth", LINE, "true track"),
            new Key("link", LINE, "homing or closure"),
            new Key("sighting", LINE, "sighting"),
            new Key("discounted", LINE, "discounted as wrong"),
            new Key("landmark", Marks.DIAMOND, "landmark"),
            new Key("surveyed", Marks.DIAMOND, "surveyed landmark"),
            new Key("prior", Marks.CROSS, "prior"),
            new Key("kept", Marks.SQUARE, "kept pose"),
            new Key("sure", "m-10 0a10 6 0 0 0 20 0a10 6 0 0 0-20 0", "uncertainty at " + Marks.SIGMAS + "σ"));

    private static final String STYLE = """
            text{font:13px system-ui,'Segoe UI',Helvetica,Arial,sans-serif;fill:#334155}
            path{fill:none;stroke-linejoin:round;stroke-linecap:round}
            .name{font-size:12px;font-weight:600;fill:#0f172a}.note{font-size:11px;fill:#64748b}
            .panel{fill:#fbfcfe;stroke:#dbe2ea}.grid{stroke:#edf1f6;stroke-linecap:butt}.scale{stroke:#475569}
            .odometry{stroke:#f59e0b;stroke-width:%1$s;stroke-opacity:.75}
            .truth{stroke:#64748b;stroke-width:%4$s;stroke-opacity:.4}
            .corrected{stroke:currentColor;stroke-width:%2$s}
            .link{stroke:#34b38a;stroke-width:%3$s;stroke-opacity:.7}.pale{stroke-opacity:.45}.palest{stroke-opacity:.16}
            .sighting{stroke:#94a3b8;stroke-width:%3$s;stroke-opacity:.55}.sighting.pale{stroke-opacity:.3}.sighting.palest{stroke-opacity:.12}
            .prior{stroke:#0891b2;stroke-width:1.2}path.kept{stroke:#0f172a;stroke-width:.8;fill:#fde047}
            path.landmark,path.surveyed{stroke:#7c2d12;stroke-width:1.3;fill:#fff}path.surveyed{fill:#7c2d12}
            .sure{stroke:#6366f1;stroke-width:.8;stroke-opacity:.7;fill:#6366f1;fill-opacity:.07}
            .tag{font-size:10px;fill:#7c2d12}.left{text-anchor:end}
            .discounted{stroke:#e11d48;stroke-width:%1$s;stroke-opacity:.8;stroke-dasharray:3 3}
            .start,.fixed{stroke:currentColor;stroke-width:1.3;fill:#fff}.fixed,path.head{fill:currentColor}
            .key path{stroke-width:2.5;stroke-opacity:1}.key .truth{stroke-width:6;stroke-opacity:.4}""";

    private final Svg legend = new Svg();
    private final Svg body = new Svg();
    private final List<ArchivedMap> maps;
    private final @Nullable TrueTracks truth;
    private final int columns;
    private final double width;
    private double legendX = MARGIN;
    private double legendY = MARGIN + 8;

    private MapPicture(List<ArchivedMap> maps, @Nullable TrueTracks truth) {
        this.maps = maps;
        this.truth = truth;
        columns = maps.size() <= 3 ? Math.max(1, maps.size()) : (int) Math.ceil(Math.sqrt(maps.size()));
        width = Math.max(960, 160.0 * columns);
    }

    public static String draw(List<ArchivedMap> all, @Nullable TrueTracks truth) {
        List<ArchivedMap> withPoses =
                all.stream().filter(map -> map.poseCount() > 0).toList();
        MapPicture picture = new MapPicture(withPoses.subList(0, Math.min(MAX_PANELS, withPoses.size())), truth);
        return picture.draw(withPoses.size());
    }

    static String colour(int robot) {
        return COLOURS.get(robot % COLOURS.size());
    }

    private String draw(int totalMaps) {
        double panelsHeight = drawPanels();
        drawLegend(totalMaps);
        double top = legendY + LEGEND_ROW * 0.7;
        double height = top + panelsHeight + MARGIN;
        int mostPoses = maps.stream().mapToInt(ArchivedMap::poseCount).max().orElse(0);
        double pen = columns > 4 || mostPoses > 3000 ? 0.6 : 1;
        Svg svg = new Svg();
        svg.add(
                "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%1$s\" height=\"%2$s\" viewBox=\"0 0 %1$s %2$s\""
                        + " role=\"img\">",
                width, height);
        svg.add("<title>Odometry and corrected trajectories, to scale</title>");
        svg.add("<style>" + STYLE + "</style>", 1.2 * pen, 1.8 * pen, 0.7 * pen, 5 * pen);
        svg.add("<rect width=\"100%%\" height=\"100%%\" rx=\"8\" fill=\"#fff\"/>");
        legend.add("<g transform=\"translate(0 %s)\">", top);
        return svg.toString() + legend + body + "</g>\n</svg>\n";
    }

    private void drawLegend(int totalMaps) {
        if (maps.isEmpty()) {
            legend.label(legendX, legendY + 4, "name", "No poses");
            return;
        }
        key(new Key("odometry", LINE, "odometry"), 0);
        int robots = maps.get(0).tracks().size();
        if (maps.size() == 1 && robots > 1 && robots <= MAX_NAMED_ROBOTS) {
            int index = 0;
            for (Track track : maps.get(0).tracks()) {
                key(new Key("corrected", LINE, Svg.shorten(track.robot(), 24)), index++);
            }
        } else {
            key(new Key("corrected", LINE, "corrected"), 0);
        }
        for (Key key : KEYS) {
            if (body.hasUsed(key.style())) {
                key(key, 0);
            }
        }
        if (totalMaps > maps.size()) {
            String note = String.format(Locale.ROOT, "the first %d of %,d maps", maps.size(), totalMaps);
            makeRoom(6.8 * note.length());
            legend.label(legendX, legendY + 4, "note", note);
        }
    }

    private void key(Key key, int robot) {
        makeRoom(48 + 6.8 * key.label().length());
        // A line is drawn bolder than in the panels, and a shape as it is there.
        legend.add(
                "<g class=\"%s\" color=\"%s\"><path class=\"%s\" d=\"M%s %s%s\"/></g>",
                key.shape().equals(LINE) ? "key" : "shape",
                colour(robot),
                key.style(),
                legendX + 13,
                legendY,
                key.shape());
        legend.label(legendX + 31, legendY + 4, "key", key.label());
        legendX += 48 + 6.8 * key.label().length();
    }

    private void makeRoom(double length) {
        if (legendX + length > width) {
            legendX = MARGIN;
            legendY += LEGEND_ROW;
        }
    }

    /** Returns their height. */
    private double drawPanels() {
        int budget = BUDGET / Math.max(1, maps.size());
        List<TrueLines> truths =
                maps.stream().map(map -> TrueLines.of(map, truth, budget)).toList();
        List<Extent> extents = IntStream.range(0, maps.size())
                .mapToObj(i -> Extent.of(maps.get(i), truths.get(i)))
                .toList();
        double panelWidth = (width - 2 * MARGIN - (columns - 1) * GAP) / columns;
        double aspect = extents.stream()
                .mapToDouble(extent -> Math.min(extent.height() / extent.width(), columns == 1 ? 0.72 : 1.2))
                .average()
                .orElse(0);
        double panelHeight = Math.max(0.2, aspect) * panelWidth + 2 * Panel.BAND;
        double bottom = 0;
        for (int i = 0; i < maps.size(); i++) {
            int row = i / columns;
            Panel.Box box = new Panel.Box(
                    MARGIN + i % columns * (panelWidth + GAP), row * (panelHeight + GAP), panelWidth, panelHeight);
            new Panel(body, maps.get(i), extents.get(i), box, budget).draw(truths.get(i));
            bottom = box.top() + box.height();
        }
        return bottom;
    }
}
