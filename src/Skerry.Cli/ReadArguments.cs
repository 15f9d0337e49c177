using System.CommandLine;
using Skerry.Reading;

namespace Skerry.Cli;

/// <summary>The data file and the options for reading it, the same in every command that takes a table.</summary>
internal sealed class ReadArguments
{
    private readonly Argument<string[]> data = new("DATA")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "Delimited text, Excel, GEO, GCT, RES, PCL, CDT, featureCounts or ARFF, gzipped or not; h5ad, 10x, Parquet or .npy; "
            + "or a file for each sample, as a folder, a list or several paths. - is standard input.",
    };

    private readonly Option<string> samplesIn = new Option<string>("--samples-in")
    {
        Description = "Which way round the table is. Default: decided from the format, the names and the shape.",
    }.AcceptOnlyFromAmong("rows", "columns");

    private readonly Option<string> id = new("--id") { Description = "The column that names the file's rows.", HelpName = "COLUMN" };

    private readonly Option<string[]> ignore = new("--ignore") { Description = "Columns or rows to leave out.", HelpName = "A,B" };

    private readonly Option<string> sheet = new("--sheet") { Description = "The sheet of a workbook.", HelpName = "NAME" };

    private readonly Option<string> layer = new("--layer")
    {
        Description = "The matrix of an h5ad file: a layer, or raw. Default: X.",
        HelpName = "NAME",
    };

    private readonly Option<string> types = new("--types")
    {
        Description = "A file of variable,type lines: continuous, categorical, ordinal, count or homoscedastic.",
        HelpName = "FILE",
    };

    private readonly Option<string> header = new Option<string>("--header")
    {
        Description = "Whether the first row names the columns. Default: told from the cells.",
    }.AcceptOnlyFromAmong("yes", "no");

    private readonly Option<string> decimalMark = new Option<string>("--decimal")
    {
        Description = "The decimal mark. Default: told from the numbers.",
    }.AcceptOnlyFromAmong("point", "comma");

    private readonly Option<string> measure = new("--measure")
    {
        Description = "Which of each sample's several columns to read. Default: the normalised signal, or else the counts.",
        HelpName = "NAME",
    };

    private readonly Option<string> missingValue = new("--missing-value")
    {
        Description = "A number or word that means missing. Default: 0, if all else lies far above it; none keeps such zeros.",
        HelpName = "X",
    };

    private readonly Option<string> annotations = new("--annotations")
    {
        Description = "A sample sheet, joined by id. Options that take a column may name its columns.",
        HelpName = "FILE",
    };

    private Option[] All => [annotations, measure, missingValue, samplesIn, id, ignore, sheet, layer, types, header, decimalMark];

    public void AddTo(Command command)
    {
        command.Add(data);
        AddOptionsTo(command);
    }

    /// <summary>For a command that names its data file in its own way.</summary>
    public void AddOptionsTo(Command command) => Array.ForEach(All, command.Add);

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(data)[0];

    public ReadOptions Options(ParseResult parsed) => new()
    {
        SamplesIn = parsed.GetValue(samplesIn) switch
        {
            "rows" => SamplesIn.Rows,
            "columns" => SamplesIn.Columns,
            _ => null,
        },
        OtherFiles = parsed.GetResult(data) is null ? [] : parsed.GetRequiredValue(data)[1..],
        Annotations = parsed.GetValue(annotations),
        Measure = parsed.GetValue(measure),
        MissingValue = parsed.GetValue(missingValue),
        IdColumn = parsed.GetValue(id),
        Ignore = string.Join(',', parsed.GetValue(ignore) ?? [])
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
        Layer = parsed.GetValue(layer),
        Sheet = parsed.GetValue(sheet),
        Types = parsed.GetValue(types) is { } file ? TypeFile.Read(file) : [],
        HasHeader = parsed.GetValue(header) is { } answer ? answer == "yes" : null,
        DecimalMark = parsed.GetValue(decimalMark) is { } mark ? mark == "comma" ? DecimalMark.Comma : DecimalMark.Point : null,
    };

    /// <summary>The file and the reading options that were given, quoted for a shell, for a command that is suggested.</summary>
    public IEnumerable<string> AsTyped(ParseResult parsed) => parsed.GetRequiredValue(data).Concat(
        All.SelectMany(option => (parsed.GetResult(option)?.Tokens ?? []).SelectMany(token => new[] { option.Name, token.Value })));
}
