namespace Skerry.Reading;

/// <summary>Makes the table of a <see cref="MatrixFile"/>, obeying the same options as <see cref="TableBuilder"/> does for text.</summary>
internal sealed class MatrixTable(MatrixFile file, ReadOptions options, ReadLog log)
{
    private static readonly string[] SymbolHeadings =
        ["symbol", "gene_symbols", "gene_symbol", "feature_name", "gene_name", "gene_names", "hgnc_symbol", "mgi_symbol"];

    private readonly List<Annotation> annotations = [.. file.Samples.Columns];
    private readonly HashSet<int> samplesLeftOut = [];
    private readonly HashSet<int> variablesLeftOut = [.. file.UnwantedVariables];
    private readonly string[] names = file.Variables.Names;
    private readonly IReadOnlyList<string?>? symbols = file.Variables.Columns
        .Where(column => IsSymbolHeading(column.Name))
        .MinBy(column => Array.IndexOf(SymbolHeadings, column.Name.ToLowerInvariant()))?.Values;

    private string[] ids = file.Samples.Names;

    public static bool IsSymbolHeading(string heading) => SymbolHeadings.Contains(heading.ToLowerInvariant());

    public LoadedTable Build()
    {
        RequireFit(file.Samples, file.Store.Samples, "sample");
        RequireFit(file.Variables, file.Store.Variables, "variable");
        log.Notes.InsertRange(0,
        [
            $"Read as {file.Format}.",
            $"Samples are in {Orientation.Word(file.SamplesIn)}, {(options.SamplesIn is null ? "as the format has them" : "as asked")}.",
        ]);
        TakeIds();
        NameUnnamed(ids, "Samples", "row");
        NameUnnamed(names, "Variables", "V");
        Ignore();
        TakeLabels();

        var samples = Kept(ids.Length, samplesLeftOut, "sample");
        var variables = Kept(names.Length, variablesLeftOut, "variable");
        var store = StoreEdits.Keep(file.Store, samples, variables);
        BlankMissingValue(store);
        var keptIds = Array.ConvertAll(samples, sample => ids[sample]);
        Names.MakeUnique(keptIds, "sample ids", log);
        var table = new Table(store, keptIds, Describe(store, variables, out var stated))
        {
            Annotations = KeptAnnotations(samples),
            Notes = log.Notes,
            Warnings = log.Warnings,
        };
        CellCheck.Require(table, options.Tuning.Threads);
        stated.ForEach(variable => ColumnTypes.Check(table, variable, log));
        return new LoadedTable(table, file.Format, file.SamplesIn);
    }

    private static void RequireFit(Axis axis, int count, string what)
    {
        if (axis.Names.Length != count)
        {
            throw SkerryException.Input(
                $"The names do not fit the matrix: there are {Text.Count(axis.Names.Length, "name")} for {Text.Count(count, what)}.");
        }

        if (axis.Columns.Find(column => column.Values.Count != count) is { } misfit)
        {
            throw SkerryException.Input($"The file is damaged: {ReadLog.Quote(misfit.Name)} has "
                + $"{Text.Count(misfit.Values.Count, "value")} for {Text.Count(count, what)}.");
        }
    }

    private static int[] Kept(int count, HashSet<int> leftOut, string what) => leftOut.Count < count
        ? [.. Enumerable.Range(0, count).Where(position => !leftOut.Contains(position))]
        : throw SkerryException.Input($"No {what} is left beside those that are ignored or taken as labels.");

    private List<int> FindAnnotation(string name) => Names.Find(annotations.ConvertAll(annotation => annotation.Name), name);

    /// <summary>A gene may be asked for by its id or by its symbol.</summary>
    private List<int> FindVariable(string name) => Names.Find(names, name) is var found && (found.Count > 0 || symbols is null)
        ? found
        : Names.Find([.. symbols!.Select(symbol => symbol ?? "")], name);

    private SkerryException Unknown(string complaint) => SkerryException.Input(complaint + (annotations.Count == 0
        ? " The file has no annotations."
        : $" The annotations are: {Text.List(annotations.ConvertAll(annotation => annotation.Name), 30)}."));

    private void TakeIds()
    {
        if (options.IdColumn is not { } name)
        {
            return;
        }

        var index = FindAnnotation(name) is [var found, ..] ? found : throw Unknown($"--id: there is no annotation {ReadLog.Quote(name)}.");
        ids = [.. annotations[index].Values.Select(id => id ?? "")];
        log.Note($"The annotation {ReadLog.Quote(annotations[index].Name)} names the samples.");
        annotations.RemoveAt(index);
    }

    private void NameUnnamed(string[] given, string what, string prefix)
    {
        var made = new List<string>();
        for (var k = 0; k < given.Length; k++)
        {
            if (given[k].Length == 0)
            {
                given[k] = Text.Invariant($"{prefix}{k + 1}");
                made.Add(given[k]);
            }
        }

        if (made.Count > 0)
        {
            log.Warn($"{what} with no name were named by their position: {Text.List(made)}.");
        }
    }

    private void Ignore()
    {
        foreach (var name in options.Ignore)
        {
            if (FindVariable(name) is [_, ..] variables)
            {
                variablesLeftOut.UnionWith(variables);
            }
            else if (Names.Find(ids, name) is [_, ..] samples)
            {
                samplesLeftOut.UnionWith(samples);
            }
            else if (FindAnnotation(name) is [var index, ..])
            {
                annotations.RemoveAt(index);
            }
            else
            {
                // New samples for a saved model need not have what was left out of the old ones.
                var complaint = $"--ignore: there is no variable, sample or annotation {ReadLog.Quote(name)}.";
                log.Warn(options.ExpectedVariables is null ? throw Unknown(complaint) : complaint);
            }
        }

        if (options.Ignore.Count > 0)
        {
            log.Note($"Left out as asked: {Text.List([.. options.Ignore], 12)}.");
        }
    }

    /// <summary>Each label takes the spelling that it was asked for by, which is how the caller will look it up.</summary>
    private void TakeLabels()
    {
        foreach (var name in options.Labels.Where(label => Names.Find(options.SheetHeadings, label).Count == 0))
        {
            if (FindAnnotation(name) is [var index, ..])
            {
                annotations[index] = annotations[index] with { Name = name };
                continue;
            }

            var variable = FindVariable(name) is [var found, ..]
                ? found
                : throw Unknown($"There is no annotation or variable {ReadLog.Quote(name)} to take labels from.");
            var cells = new double[file.Store.Samples];
            file.Store.CopyColumn(variable, cells);
            annotations.Add(new Annotation(name, Array.ConvertAll(cells, cell => double.IsNaN(cell) ? null : Text.Invariant($"{cell}"))));
            variablesLeftOut.Add(variable);
        }
    }

    private void BlankMissingValue(CellStore store)
    {
        if (MissingValues.Number(options.MissingValue) is not { } number)
        {
            return;
        }

        if (number == 0 && store is SparseCells)
        {
            throw SkerryException.Input("--missing-value 0 cannot apply to a sparse matrix, whose zeros are not stored. Save it dense.");
        }

        log.Note($"{options.MissingValue} was read as missing, in {Text.Count(StoreEdits.MakeMissing(store, number), "cell")}.");
    }

    private Variable[] Describe(CellStore store, int[] kept, out List<int> stated)
    {
        var keptNames = Array.ConvertAll(kept, variable => names[variable]);
        Names.MakeUnique(keptNames, "variable names", log);
        var types = ColumnTypes.Infer(store, options.Tuning.Threads);
        var statedTypes = ColumnTypes.Stated(options, keptNames, names);
        stated = [.. statedTypes.Keys];
        var variables = new Variable[kept.Length];
        for (var j = 0; j < kept.Length; j++)
        {
            variables[j] = new Variable(keptNames[j], statedTypes.GetValueOrDefault(j, types[j])) { Symbol = symbols?[kept[j]] };
        }

        return variables;
    }

    private List<Annotation> KeptAnnotations(int[] samples)
    {
        string[] headings = [.. annotations.ConvertAll(annotation => annotation.Name)];
        Names.MakeUnique(headings, "annotation names", log);
        if (headings.Length > 0)
        {
            log.Note($"Kept as annotations of the samples, and not as variables: {Text.List(headings, 12)}.");
        }

        return [.. annotations.Select((annotation, k) => new Annotation(
            headings[k], samplesLeftOut.Count == 0 ? annotation.Values : Array.ConvertAll(samples, sample => annotation.Values[sample])))];
    }
}
