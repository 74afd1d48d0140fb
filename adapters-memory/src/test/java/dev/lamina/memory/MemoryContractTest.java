package dev.lamina.memory;

import dev.lamina.testkit.StorerContract;

class MemoryContractTest extends StorerContract {
    @Override
    protected String newDatabase() {
        return "memory:";
    }

    @Override
    protected boolean isDurable() {
        return false;
    }
}
