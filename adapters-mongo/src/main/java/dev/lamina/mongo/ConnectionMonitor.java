package dev.lamina.mongo;

import com.mongodb.MongoClientSettings;
import com.mongodb.event.ClusterDescriptionChangedEvent;
import com.mongodb.event.ClusterListener;
import com.mongodb.event.ConnectionCheckOutFailedEvent;
import com.mongodb.event.ConnectionCheckOutStartedEvent;
import com.mongodb.event.ConnectionCheckedInEvent;
import com.mongodb.event.ConnectionCheckedOutEvent;
import com.mongodb.event.ConnectionPoolListener;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.OutageGuard;
import dev.lamina.storage.StoreStatistics;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * Tracks the driver's events about servers and connection pools. While there is no primary, calls go through an {@link
 * OutageGuard}, so that they do not each wait for one.
 */
final class ConnectionMonitor implements ClusterListener, ConnectionPoolListener {
    private final OutageGuard outage = new OutageGuard();
    private final AtomicInteger busy = new AtomicInteger();
    private final AtomicInteger waiting = new AtomicInteger();
    private final int size;
    private volatile boolean hasPrimary;

    ConnectionMonitor(MongoClientSettings settings) {
        this.size = settings.getConnectionPoolSettings().getMaxSize();
    }

    MongoClientSettings watching(MongoClientSettings settings) {
        return MongoClientSettings.builder(settings)
                .applyToClusterSettings(cluster -> cluster.addClusterListener(this))
                .applyToConnectionPoolSettings(pool -> pool.addConnectionPoolListener(this))
                .build();
    }

    /** @throws LaminaException when there is no primary, and the ping finds none */
    void require(Supplier<?> ping) {
        if (!hasPrimary) {
            outage.connect(ping);
        }
    }

    StoreStatistics.Pool pool(String description) {
        return new StoreStatistics.Pool(description, size, busy.get(), waiting.get());
    }

    @Override
    public void clusterDescriptionChanged(ClusterDescriptionChangedEvent event) {
        hasPrimary = event.getNewDescription().hasWritableServer();
        if (hasPrimary) {
            outage.end();
        }
    }

    @Override
    public void connectionCheckOutStarted(ConnectionCheckOutStartedEvent event) {
        waiting.incrementAndGet();
    }

    @Override
    public void connectionCheckOutFailed(ConnectionCheckOutFailedEvent event) {
        waiting.decrementAndGet();
    }

    @Override
    public void connectionCheckedOut(ConnectionCheckedOutEvent event) {
        waiting.decrementAndGet();
        busy.incrementAndGet();
    }

    @Override
    public void connectionCheckedIn(ConnectionCheckedInEvent event) {
        busy.decrementAndGet();
    }
}
