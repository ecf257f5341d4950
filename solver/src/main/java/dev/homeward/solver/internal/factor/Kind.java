package dev.homeward.solver.internal.factor;

import dev.homeward.solver.Event;
import dev.homeward.solver.internal.Link;
import dev.homeward.solver.internal.newton.Loss;
import java.util.function.Function;

/**
 * What all measurements of one kind share.
 *
 * @param tag stands for it in saved state, so it never changes
 * @param robustLoss its loss in a robust map
 */
public record Kind(int tag, Loss robustLoss, Link.Kind shownAs, Function<EventWords.Reader, Event> reader) {}
