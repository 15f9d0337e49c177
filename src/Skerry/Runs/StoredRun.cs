using System.Text.Json.Nodes;

namespace Skerry.Runs;

/// <summary>A finished run folder, for reading.</summary>
internal sealed class StoredRun
{
    private Table? data;

    public StoredRun(string folder)
    {
        RequireFinished(folder);
        Folder = folder;
        Summary = Formats.Read(Path.Combine(folder, ResultFiles.Summary), root => root);
        Record = RunRecord.Read(folder);
    }

    public string Folder { get; }

    public JsonObject Summary { get; }

    public RunRecord Record { get; }

    /// <summary>The prepared table, with its annotations. Its cells may be an <see cref="Results.Excerpt"/>.</summary>
    public Table Data => data ??= Record.Files.Contains(DataFile.ExcerptName) ? DataFile.ReadExcerpt(Folder) : DataFile.Read(Folder);

    public static void RequireFinished(string folder)
    {
        if (!File.Exists(Path.Combine(folder, ResultFiles.Summary)))
        {
            throw SkerryException.Input(
                !Directory.Exists(folder) ? $"There is no run folder {folder}."
                : Directory.Exists(Path.Combine(folder, Workspace.StagingName))
                    ? $"The run in {folder} is unfinished; 'skerry resume' continues it."
                : $"{folder} is not a run folder: it has no {ResultFiles.Summary}.");
        }
    }

    public bool Has(string file) => File.Exists(Path.Combine(Folder, file));

    public StreamReader OpenText(string file)
    {
        var path = Path.Combine(Folder, file);
        return Has(file)
            ? new StreamReader(path, encoding: null, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16)
            : throw SkerryException.Input($"{path} is missing: this is not a whole run folder.");
    }

    /// <summary>The rows of one of its CSV files, the header first, read as they are asked for.</summary>
    public IEnumerable<string[]> Rows(string file)
    {
        var path = Path.Combine(Folder, file);
        using var reader = OpenText(file);
        var width = -1;
        foreach (var row in Csv.Read(reader))
        {
            width = width < 0 ? row.Length : width;
            yield return row.Length == width ? row : throw Formats.Damaged(path, "Its rows differ in length.");
        }

        if (width < 0)
        {
            throw Formats.Damaged(path, "It is empty.");
        }
    }
}
