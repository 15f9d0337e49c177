using System.CommandLine;
using Skerry.Reading;
using Skerry.Runs;

namespace Skerry.Cli;

internal sealed class CompareCommand : ICommand
{
    public int Order => 70;

    public Command Build(Terminal terminal)
    {
        var runs = new Argument<string[]>("RUN")
        {
            Description = "Run folders. Samples are matched by id.",
            Arity = ArgumentArity.OneOrMore,
        };
        var truth = new Option<string>("--truth")
        {
            Description = "Known classes: a file of id,label, or an annotation that the runs kept.",
            HelpName = "FILE",
        };
        var command = new Command("compare", "Measure the agreement between runs, and with known classes.") { runs, truth };
        command.SetAction(parsed =>
            Compare(terminal, Array.ConvertAll(parsed.GetRequiredValue(runs), folder => new StoredRun(folder)), parsed.GetValue(truth)));
        return command;
    }

    private static void Compare(Terminal terminal, StoredRun[] runs, string? truth)
    {
        Require.That(runs.Length > 1 || truth is not null, "compare needs two runs, or one and --truth.");
        var clusters = Array.ConvertAll(runs,
            run => run.Rows(ResultFiles.Assignments).Skip(1).Select(row => (Id: row[0], Cluster: row[1])).ToList());
        var log = new ReadLog();
        var pairs = new List<(string First, string Second, Agreement Agreement)>();
        for (var a = 0; a < runs.Length; a++)
        {
            var ids = clusters[a].ConvertAll(entry => entry.Id);
            if (truth is not null)
            {
                Add(a, "truth", File.Exists(truth)
                    ? LabelFile.Read(truth, ids, log).Values
                    : ById(ids, runs[a].Data.SampleIds.Zip(Annotation(runs[a], truth))));
            }

            for (var b = a + 1; b < runs.Length; b++)
            {
                Add(a, runs[b].Folder, ById(ids, clusters[b].Select(entry => (entry.Id, (string?)entry.Cluster))));
            }
        }

        terminal.Warn(log.Warnings);
        Printer.Table(terminal, ["run", "model", "samples", "clusters", "fit seconds", "device"], runs.Select(run => new[]
        {
            run.Folder, $"{run.Summary["model"]}", $"{run.Summary["samples"]}", $"{run.Summary["clusters"]}",
            Text.Invariant($"{run.Record.FitSeconds:0.00}"), run.Record.Device,
        }));
        terminal.Say();
        string[] header = ["run", "against", "samples", "adjusted Rand index", "variation of information (bits)"];
        Printer.Table(terminal, header, pairs.Select(pair => new[]
        {
            pair.First, pair.Second, $"{pair.Agreement.Samples}",
            Text.Invariant($"{pair.Agreement.AdjustedRandIndex:0.000}"), Text.Invariant($"{pair.Agreement.VariationOfInformation:0.000}"),
        }));
        foreach (var (first, second, agreement) in pairs)
        {
            terminal.Say($"\n{first} (rows) against {second} (columns)");
            Printer.CrossTable(terminal, agreement, "", most: 60);
        }

        void Add(int run, string name, IReadOnlyList<string?> labels)
        {
            var agreement = Agreement.Between(clusters[run].ConvertAll(entry => entry.Cluster), labels);
            pairs.Add(agreement.Samples > 0
                ? (runs[run].Folder, name, agreement)
                : throw SkerryException.Input($"{runs[run].Folder} and {name} have no sample id in common."));
        }
    }

    private static IReadOnlyList<string?> Annotation(StoredRun run, string name) =>
        run.Data.Annotations.FirstOrDefault(annotation => annotation.Name == name)?.Values
        ?? throw SkerryException.Input($"--truth {name} is neither a file nor an annotation of {run.Folder}.");

    private static string?[] ById(List<string> ids, IEnumerable<(string Id, string? Label)> labels)
    {
        var labelOf = labels.DistinctBy(entry => entry.Id).ToDictionary();
        return [.. ids.Select(labelOf.GetValueOrDefault)];
    }
}
