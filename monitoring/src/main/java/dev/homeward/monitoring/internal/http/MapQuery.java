package dev.homeward.monitoring.internal.http;

import dev.homeward.monitoring.internal.fleet.MapSummary;
import java.util.List;
import java.util.Locale;

/** A page of the maps whose names contain {@code search}, in any case. */
record MapQuery(String search, int offset, int limit) {
    List<MapSummary> matching(List<MapSummary> all) {
        String part = search.toLowerCase(Locale.ROOT);
        return all.stream()
                .filter(summary -> summary.map().toLowerCase(Locale.ROOT).contains(part))
                .toList();
    }

    List<MapSummary> page(List<MapSummary> matching) {
        return matching.stream()
                .sorted(MapSummary.WORST_FIRST)
                .skip(offset)
                .limit(limit)
                .toList();
    }
}
