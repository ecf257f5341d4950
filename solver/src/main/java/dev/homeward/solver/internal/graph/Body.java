package dev.homeward.solver.internal.graph;

import dev.homeward.solver.internal.sparse.IntList;

/** Untied stretches whose places among each other are settled, so that they are fitted, moved and tied as one. */
public final class Body {
    /** Orders the bodies, oldest first. */
    final long number;

    /** Variables that have since been fixed stay in the list, but no longer belong to it. */
    final IntList members = new IntList();

    /** The links that have come between it and anything else. */
    int links;

    /** Whether its place in the world is roughly known: from a guess that was told, or a distance to what is tied. */
    boolean located;

    Body(long number) {
        this.number = number;
    }

    public long number() {
        return number;
    }

    /** In variables. */
    public int size() {
        return members.size();
    }

    public int links() {
        return links;
    }

    public void noteLink() {
        links++;
    }

    public boolean isLocated() {
        return located;
    }

    public void noteLocated() {
        located = true;
    }

    /** Of two bodies, the one that knows less of its place gives way, and else the smaller or younger. */
    public boolean yieldsTo(Body other) {
        if (located != other.located) {
            return other.located;
        }
        return members.size() == other.members.size() ? number > other.number : members.size() < other.members.size();
    }
}
