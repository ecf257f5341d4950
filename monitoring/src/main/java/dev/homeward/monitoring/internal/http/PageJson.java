package dev.homeward.monitoring.internal.http;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.homeward.monitoring.internal.Monitor;
import dev.homeward.monitoring.internal.fleet.Fleet;
import dev.homeward.monitoring.internal.fleet.MapHealth;
import dev.homeward.monitoring.internal.fleet.MapSummary;
import dev.homeward.monitoring.internal.fleet.Problem;
import dev.homeward.monitoring.internal.meters.Labels;
import dev.homeward.monitoring.internal.meters.Timeline.Point;
import dev.homeward.monitoring.internal.meters.Totals;
import dev.homeward.solver.internal.MapStats;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** The figures of the dashboard's two pages, each in one answer. Their types for the browser are in api.js. */
final class PageJson {
    private PageJson() {}

    static Buffer overview(Monitor monitor, List<Point> timeline, MapQuery query) {
        List<MapSummary> all = monitor.fleet().summaries();
        return Json.object(json -> {
            writeWorker(json, monitor);
            writeTotals(json, monitor);
            writeCensus(json, all);
            writeTimeline(json, timeline);
            FleetJson.writeMaps(json, all, query);
            Json.objects(json, "incidents", monitor.fleet().recentIncidents(), FleetJson::writeIncident);
        });
    }

    /** Answers for an unknown map too: the page must still learn whether the worker is restoring it. */
    static Buffer map(Monitor monitor, String map) {
        Optional<Fleet.Detail> detail = monitor.fleet().detail(map);
        return Json.object(json -> {
            writeWorker(json, monitor);
            if (detail.isPresent()) {
                json.writeObjectFieldStart("detail");
                FleetJson.writeDetail(json, detail.get());
                json.writeEndObject();
            }
        });
    }

    private static void writeWorker(JsonGenerator json, Monitor monitor) throws IOException {
        Json.time(json, "now", monitor.clock().wallTime());
        Json.strings(json, "not_live", monitor.health().whyNotLive());
        Json.strings(json, "not_ready", monitor.health().whyNotReady());
    }

    private static void writeTotals(JsonGenerator json, Monitor monitor) throws IOException {
        Totals totals = monitor.meters().totals();
        json.writeObjectFieldStart("totals");
        json.writeNumberField("events", totals.events());
        json.writeNumberField("rejected", totals.rejected());
        json.writeNumberField("solves", totals.solves());
        json.writeNumberField("divergences", totals.divergences());
        json.writeNumberField("robots", monitor.fleet().total(MapStats::robots));
        json.writeNumberField("poses", monitor.fleet().total(MapStats::poses));
        json.writeNumberField("waiting", monitor.fleet().total(MapStats::waiting));
        json.writeNumberField("discounted", monitor.fleet().total(MapStats::discounted));
        json.writeEndObject();
    }

    private static void writeCensus(JsonGenerator json, List<MapSummary> all) throws IOException {
        json.writeObjectFieldStart("maps_by_health");
        for (MapHealth health : MapHealth.values()) {
            long count = all.stream().filter(map -> map.health() == health).count();
            json.writeNumberField(Labels.of(health), count);
        }
        json.writeEndObject();
        json.writeObjectFieldStart("maps_by_problem");
        for (Problem problem : Problem.values()) {
            long count =
                    all.stream().filter(map -> map.problems().contains(problem)).count();
            json.writeNumberField(Labels.of(problem), count);
        }
        json.writeEndObject();
    }

    private static void writeTimeline(JsonGenerator json, List<Point> points) throws IOException {
        json.writeObjectFieldStart("timeline");
        Json.numbers(json, "time", points, point -> point.timeMillis() / 1e3);
        Json.numbers(json, "events_per_second", points, Point::eventsPerSecond);
        Json.numbers(json, "lag", points, point -> (double) point.lag());
        Json.numbers(json, "latency_median", points, Point::latencyMedian);
        Json.numbers(json, "latency_p99", points, Point::latencyP99);
        Json.numbers(json, "iterations", points, Point::iterationsPerSolve);
        Json.numbers(json, "divergences", points, point -> (double) point.divergences());
        Json.numbers(json, "rejected", points, point -> (double) point.rejected());
        json.writeEndObject();
    }
}
