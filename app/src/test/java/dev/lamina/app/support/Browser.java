package dev.lamina.app.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.storage.Deadline;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium, from the PATH. Each step waits until the page lets it succeed. */
public final class Browser implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final ChromeDriver driver;

    public Browser() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(onPath("chromium"))
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--disable-dev-shm-usage",
                        "--no-proxy-server",
                        "--lang=en-US",
                        "--window-size=1280,860");
        // Chromium does not start as root with its sandbox.
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(onPath("chromedriver"))
                        .build(),
                options);
    }

    private static File onPath(String program) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
                .map(folder -> new File(folder, program))
                .filter(File::canExecute)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(
                        program + " is not on the PATH; Debian has chromium and chromium-driver"));
    }

    public Browser open(String url) {
        driver.get(url);
        return this;
    }

    /** The last of that text, so that a dialog's comes before the page's. */
    public Browser press(String text) {
        return until(
                () -> driver.findElements(By.xpath("//*[self::button or self::a][normalize-space()='" + text + "']"))
                        .getLast()
                        .click());
    }

    public Browser click(String selector) {
        return until(() -> find(selector).click());
    }

    public Browser type(String selector, String text) {
        return until(() -> find(selector).sendKeys(Keys.chord(Keys.CONTROL, "a"), Keys.DELETE, text));
    }

    public Browser fill(String field, String text) {
        return type("[data-name='" + field + "'] :is(input, textarea)", text);
    }

    public Browser choose(String selector, String value) {
        return click(selector + " option[value='" + value + "']");
    }

    public Browser shows(String selector, String text) {
        return until(() -> assertThat(find(selector).getText()).contains(text));
    }

    public Browser counts(String selector, int elements) {
        return until(
                () -> assertThat(driver.findElements(By.cssSelector(selector))).hasSize(elements));
    }

    /** Into {@code target/screenshots}. */
    public Browser shoot(String name) throws IOException {
        Files.write(
                Files.createDirectories(Path.of("target/screenshots")).resolve(name + ".png"),
                driver.getScreenshotAs(OutputType.BYTES));
        return this;
    }

    /** What the console has, apart from answers with an error status. A load that the page's policy stops is among it. */
    public List<String> complaints() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .filter(message -> !message.contains("the server responded with a status of 4"))
                .toList();
    }

    private WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    Browser until(Runnable step) {
        Deadline deadline = Deadline.after(PATIENCE);
        while (true) {
            try {
                step.run();
                return this;
            } catch (WebDriverException | NoSuchElementException | AssertionError early) {
                if (deadline.hasPassed()) {
                    throw new AssertionError(
                            "The page has: " + find("body").getText() + "\nThe console has: " + complaints(), early);
                }
                LockSupport.parkNanos(50_000_000);
            }
        }
    }

    @Override
    public void close() {
        driver.quit();
    }
}
