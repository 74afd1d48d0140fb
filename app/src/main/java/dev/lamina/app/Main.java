package dev.lamina.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.app.definition.UsageException;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.util.Map;
import java.util.Objects;
import picocli.CommandLine;

/**
 * Runs the {@code lamina} command. It exits with 0 on success, 2 for wrong arguments or a wrong definition, and 1
 * otherwise.
 */
@CommandLine.Command(
        name = "lamina",
        description = "Serves a REST API from a definition file.",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        scope = CommandLine.ScopeType.INHERIT)
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        LoggingSetup.Setup.run();
        System.exit(run(
                System.getenv(),
                // System.out would hide write failures from the writer.
                new PrintWriter(new FileOutputStream(FileDescriptor.out), true, UTF_8),
                new PrintWriter(System.err, true, UTF_8),
                arguments));
    }

    public static int run(Map<String, String> environment, PrintWriter out, PrintWriter err, String... arguments) {
        return new CommandLine(new Main())
                .addSubcommand(new InitCommand(environment, out, err))
                .addSubcommand(new ServeCommand(environment, out, err))
                .addSubcommand(new CheckCommand(environment, out, err))
                .addSubcommand(new OpenApiCommand(environment, out))
                .addSubcommand(new SchemaCommand(out))
                .addSubcommand(new ImportCommand(environment, out, err))
                .addSubcommand(new ExportCommand(environment, out, err))
                .addSubcommand(new IntrospectCommand(out))
                .addSubcommand(new CopyCommand(environment, out))
                .addSubcommand(new MigrateCommand(environment, out))
                .addSubcommand(new BackupCommand(environment, out))
                .addSubcommand(new RestoreCommand(environment, out))
                .addSubcommand(new CommandLine.HelpCommand())
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setOut(out)
                .setErr(err)
                .setParameterExceptionHandler((wrong, given) -> {
                    err.println("lamina: " + PasswordMasking.withoutPasswords(String.valueOf(wrong.getMessage())));
                    CommandLine.UnmatchedArgumentException.printSuggestions(wrong, err);
                    err.println(
                            "See \"" + wrong.getCommandLine().getCommandSpec().qualifiedName() + " --help\".");
                    return CommandLine.ExitCode.USAGE;
                })
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    if (failure instanceof UsageException) {
                        err.println(failure.getMessage());
                        return CommandLine.ExitCode.USAGE;
                    }
                    if (failure instanceof StartException || failure instanceof LaminaException) {
                        err.println("lamina: " + failure.getLocalizedMessage());
                        return CommandLine.ExitCode.SOFTWARE;
                    }
                    throw failure;
                })
                .execute(arguments);
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "Lamina "
                        + Objects.requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(unpackaged)")
            };
        }
    }
}
