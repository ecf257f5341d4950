package dev.homeward.monitoring.internal;

import java.util.Map;
import java.util.TreeMap;

/** Reads Prometheus's text format. */
public final class Scrape {
    private Scrape() {}

    /** The value of each series, under its name with labels. */
    public static Map<String, Double> series(Monitor monitor) {
        Map<String, Double> values = new TreeMap<>();
        monitor.meters().scrape().lines().filter(line -> !line.startsWith("#")).forEach(line -> {
            int space = line.lastIndexOf(' ');
            values.put(line.substring(0, space), Double.valueOf(line.substring(space + 1)));
        });
        return values;
    }
}
