package dev.homeward.solver.internal;

import dev.homeward.solver.EstimatorOptions;
import java.util.Comparator;
import java.util.List;

/** Estimator options for the maps whose names match. Where two rules set one option, the pattern with more characters beside its stars wins. */
public record MapRules(List<Rule> rules) {
    public static final MapRules NONE = new MapRules(List.of());

    /** In the pattern, * stands for any text, and every other character for itself. */
    public record Rule(String pattern, Setting<?> setting, Object value) {
        boolean matches(String map) {
            String[] pieces = pattern.split("\\*", -1);
            if (pieces.length == 1 || !map.startsWith(pieces[0])) {
                return map.equals(pattern);
            }
            int at = pieces[0].length();
            for (int i = 1; i < pieces.length - 1 && at >= 0; i++) {
                at = map.indexOf(pieces[i], at);
                at += at < 0 ? 0 : pieces[i].length();
            }
            return at >= 0 && map.substring(at).endsWith(pieces[pieces.length - 1]);
        }
    }

    public MapRules {
        rules = rules.stream()
                .sorted(Comparator.comparingInt(
                                (Rule rule) -> rule.pattern().replace("*", "").length())
                        .thenComparing(rule -> !rule.pattern().contains("*"))
                        .thenComparing(Rule::pattern))
                .toList();
    }

    public EstimatorOptions applyTo(String map, EstimatorOptions base) {
        EstimatorOptions options = base;
        for (Rule rule : rules) {
            options = rule.matches(map) ? rule.setting().set(options, rule.value()) : options;
        }
        return options;
    }
}
