using System.CommandLine;
using System.Diagnostics;
using Skerry.Reading;
using Skerry.Runs;

namespace Skerry.Cli;

/// <summary>The arguments of every fit that are not a model's settings, and the path from them to a run folder.</summary>
internal sealed class FitArguments
{
    private readonly ReadArguments reading = new();
    private readonly OptionSet<OutputArguments> outputs;
    private readonly Option<string> truth = new("--truth")
    {
        Description = "Known classes to score against: a column, or a file of id,label. The fit never sees them.",
        HelpName = "COLUMN_OR_FILE",
    };

    public FitArguments(Command command)
    {
        reading.AddTo(command);
        outputs = OutputArguments.Destination(command, "DIR", "The run folder. Default: named after the data and the command.").Reporting();
        command.Add(truth);
    }

    /// <summary>Reads a table, keeping each label as an annotation of that very name, whether it is a column or a file.</summary>
    public static Table Read(string path, ReadOptions options, IEnumerable<string?> labels, CancellationToken cancellation)
    {
        var isFile = labels.OfType<string>().Distinct().ToLookup(File.Exists);
        var table = TableReader.Read(path, options with { Labels = [.. isFile[false]] }, cancellation);
        var log = new ReadLog();
        foreach (var file in isFile[true])
        {
            table = table.With(LabelFile.Read(file, table.SampleIds, log) with { Name = LabelName(file) });
        }

        return log.AddTo(table);
    }

    /// <summary>
    /// The annotation that <see cref="Read"/> makes of a column or a file. A folder's name would make results differ by machine.
    /// </summary>
    public static string LabelName(string columnOrFile) => File.Exists(columnOrFile) ? Path.GetFileName(columnOrFile) : columnOrFile;

    /// <param name="parsed">The command line.</param>
    /// <param name="terminal">Where to print.</param>
    /// <param name="labels">Columns or files, other than the truth, to read as annotations.</param>
    /// <param name="options">The model and its settings.</param>
    public void Run(ParseResult parsed, Terminal terminal, IEnumerable<string?> labels, FitOptions options)
    {
        var path = reading.Path(parsed);
        var output = outputs.Apply(parsed, new OutputArguments());
        var known = parsed.GetValue(truth);
        var folder = output.Out ?? $"{(path == "-" ? "stdin" : Stem(path))}-{parsed.CommandResult.Command.Name}";
        var batch = options.Preparation.Batch;
        labels = [.. labels, known, batch];
        ClusteringResult? result = null;
        RunDelivery.Run(terminal, output, folder, progress =>
        {
            using var workspace = Workspace.Claim(folder, output.Force);
            var clock = Stopwatch.StartNew();
            var hash = InputHash.CanHash(path) ? InputHash.Start(path) : null;
            progress.Report(new FitProgress("reading", 0));
            var readOptions = reading.Options(parsed) with { Tuning = new ReadTuning { Threads = options.Threads } };
            var table = Read(path, readOptions, labels, terminal.Interrupt);
            var command = Quoting.Command(parsed.Tokens.Select(token => token.Value));
            var source = new Provenance(command, hash is null ? null : Path.GetFullPath(path), ReadSeconds: clock.Elapsed.TotalSeconds)
            {
                PendingHash = hash,
                StartSeconds = terminal.SecondsSinceStart - clock.Elapsed.TotalSeconds,
                Reading = readOptions with
                {
                    Labels = [.. labels.OfType<string>().Distinct().Where(label => !File.Exists(label))],
                    Annotations = readOptions.Annotations is { } sheet ? Path.GetFullPath(sheet) : null,
                },
            };
            var named = options with
            {
                Truth = known is null ? null : LabelName(known),
                Preparation = options.Preparation with { Batch = batch is null ? null : LabelName(batch) },
            };
            return result = new RunSession(workspace, progress, terminal.Interrupt).Start(table, named, source);
        });
        if (options is ClusterOptions && !output.Quiet)
        {
            terminal.Say("The same result comes from:");
            string[] classes = known is null ? [] : [truth.Name, known];
            var chosen = result!.Options with { Preparation = result.Options.Preparation with { Batch = batch } };
            string[] words = [result.Model.Name, .. reading.AsTyped(parsed), .. classes, .. ExplicitArguments.Of(chosen)];
            terminal.Say("  " + Quoting.Command(words));
        }
    }

    private static string Stem(string path) => Directory.Exists(path) ? new DirectoryInfo(path).Name
        : Path.GetFileNameWithoutExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path);
}
