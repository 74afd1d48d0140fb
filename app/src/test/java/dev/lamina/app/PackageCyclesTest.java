package dev.lamina.app;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import org.junit.jupiter.api.Test;

/** Checks the packages of all modules, which are all on the class path of this one. */
class PackageCyclesTest {
    private static final ArchRule NO_CYCLES =
            slices().matching("dev.(**)").should().beFreeOfCycles();

    /**
     * Each of these released packages holds both the entry point to a module's internals and types that the internals
     * take, such as {@code RestService} and {@code HttpFeatures}. Released types cannot move.
     */
    private static final String[] ENTRY_POINTS = {"dev.lamina", "dev.lamina.http", "dev.lamina.schema"};

    private final JavaClasses classes = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("dev.lamina");

    @Test
    void noPackagesFormACycleExceptThroughAnEntryPoint() {
        NO_CYCLES.check(classes.that(resideOutsideOfPackages(ENTRY_POINTS)));

        // This shows that the other modules were imported, and that the rule finds a cycle.
        // The report ends after 100 cycles, so this checks only two packages that are known to form one.
        assertThatThrownBy(() ->
                        NO_CYCLES.check(classes.that(resideInAnyPackage("dev.lamina", "dev.lamina.internal.usecase"))))
                .hasMessageContaining("lamina.internal.usecase");
    }
}
