package dev.homeward.replay.internal.compare;

import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Pairs the items of two files by key. The files are read side by side, so memory goes only to items that are out of
 * step; past a limit the oldest of those is given up as having no partner.
 */
final class Pairing<T> {
    interface Items<T> {
        @Nullable
        T next() throws IOException;
    }

    interface Judge<T> {
        void pair(T expected, T actual);

        /** {@code wasExpected} tells which file the item is from. */
        void alone(T item, boolean wasExpected);
    }

    private final Function<T, Object> key;
    private final int maxUnpaired;
    private final Judge<T> judge;
    private final Map<Object, T> unpairedExpected = new LinkedHashMap<>();
    private final Map<Object, T> unpairedActual = new LinkedHashMap<>();

    Pairing(Function<T, Object> key, int maxUnpaired, Judge<T> judge) {
        this.key = key;
        this.maxUnpaired = maxUnpaired;
        this.judge = judge;
    }

    void run(Items<T> expected, Items<T> actual) throws IOException {
        boolean more = true;
        while (more) {
            boolean moreExpected = offer(expected.next(), true);
            more = offer(actual.next(), false) || moreExpected;
        }
        unpairedExpected.values().forEach(item -> judge.alone(item, true));
        unpairedActual.values().forEach(item -> judge.alone(item, false));
    }

    private boolean offer(@Nullable T item, boolean isExpected) {
        if (item == null) {
            return false;
        }
        T partner = (isExpected ? unpairedActual : unpairedExpected).remove(key.apply(item));
        if (partner != null) {
            judge.pair(isExpected ? item : partner, isExpected ? partner : item);
            return true;
        }
        Map<Object, T> unpaired = isExpected ? unpairedExpected : unpairedActual;
        T displaced = unpaired.put(key.apply(item), item);
        if (displaced != null) {
            judge.alone(displaced, isExpected);
        } else if (unpaired.size() > maxUnpaired) {
            Iterator<T> oldest = unpaired.values().iterator();
            judge.alone(oldest.next(), isExpected);
            oldest.remove();
        }
        return true;
    }
}
