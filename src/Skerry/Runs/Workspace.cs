namespace Skerry.Runs;

/// <summary>
/// A run folder held under lock. New files gather in a hidden folder inside it, so an earlier result stays whole until the new one is.
/// Then run.json is put there as the mark that all is written, and the files are moved out; whoever next holds the lock finishes
/// a move that was cut short.
/// </summary>
internal sealed class Workspace : IDisposable
{
    public const string StagingName = ".unfinished";

    private const string LockName = ".lock";

    private readonly FileStream gate;
    private readonly bool created;

    private Workspace(string root)
    {
        Root = root;
        if (File.Exists(root))
        {
            throw SkerryException.Input($"{root} is a file, and a run needs a folder.");
        }

        created = !Directory.Exists(root);
        Disk.Guard(root, path => Directory.CreateDirectory(path));
        gate = Lock(root);
    }

    public string Root { get; }

    public string Staging => Path.Combine(Root, StagingName);

    /// <summary>Whether the folder holds a finished result.</summary>
    public bool HasResult => File.Exists(Path.Combine(Root, RunRecord.Name));

    /// <summary>Takes a folder for a new result. It must be new or empty, unless <paramref name="force"/> is set.</summary>
    public static Workspace Claim(string path, bool force) => Take(path, workspace =>
    {
        if (!force && Directory.EnumerateFileSystemEntries(path).Any(entry => Path.GetFileName(entry) != LockName))
        {
            throw SkerryException.Input($"The output folder {path} is already in use. "
                + (JobFile.Exists(workspace.Staging) ? "Continue its unfinished run with 'skerry resume', choose" : "Choose")
                + " another --out, or replace Skerry's files in it with --force.");
        }

        workspace.RequireOwn([RunRecord.Name, ResultFiles.Summary, ResultFiles.Assignments, ResultFiles.Variables, ModelFile.Name]);
    });

    /// <summary>Takes a folder that holds a run.</summary>
    public static Workspace Open(string path) =>
        Directory.Exists(path) ? Take(path, _ => { }) : throw SkerryException.Input($"There is no run folder {path}.");

    /// <summary>Makes the staged files that the record lists the folder's result.</summary>
    public void Commit(RunRecord record)
    {
        RequireOwn(record.Files);
        Disk.Replace(Staging, record.ToOutput(), durable: HasResult);
        MoveOut(record.Files);
    }

    /// <summary>Puts the report's files in place of the last report's.</summary>
    public void ReplaceReport(IReadOnlyList<Output> outputs, double seconds)
    {
        var record = RunRecord.Read(Root);
        string[] files = [.. outputs.Select(output => output.Path)];
        string[] stale = [.. record.Files.Where(file => file.StartsWith("figures/", StringComparison.Ordinal)).Except(files)];
        RequireOwn(files);
        Array.ForEach(stale, Delete);

        // The list goes first, so that no file of Skerry's is ever there without being on it.
        var updated = record with { Files = [.. record.Files.Except(stale).Union(files)], ReportSeconds = seconds };
        Disk.Replace(Root, updated.ToOutput(), durable: false);
        foreach (var output in outputs)
        {
            Disk.Replace(Root, output, durable: false);
        }
    }

    public void DiscardStaging()
    {
        if (Directory.Exists(Staging))
        {
            // Without its job file, what is left of a half-deleted folder cannot be taken for a run to resume.
            if (JobFile.Exists(Staging))
            {
                File.Delete(Path.Combine(Staging, JobFile.Name));
            }

            Directory.Delete(Staging, recursive: true);
        }
    }

    public void Dispose()
    {
        gate.Dispose();
        if (created && Directory.Exists(Root) && !Directory.EnumerateFileSystemEntries(Root).Any())
        {
            Directory.Delete(Root);
        }
    }

    private static Workspace Take(string path, Action<Workspace> check)
    {
        Require.That(path.Length > 0, "The folder's name is empty.");
        var workspace = new Workspace(path);
        try
        {
            if (File.Exists(Path.Combine(workspace.Staging, RunRecord.Name)))
            {
                workspace.MoveOut(RunRecord.Read(workspace.Staging).Files);
            }

            check(workspace);
            return workspace;
        }
        catch
        {
            workspace.Dispose();
            throw;
        }
    }

    /// <summary>The system drops the lock when its process dies, so a killed run never blocks the next.</summary>
    private static FileStream Lock(string root)
    {
        var path = Path.Combine(root, LockName);
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException failure) when (File.Exists(path))
        {
            throw SkerryException.Input(
                $"The folder {root} is already in use by another run. Wait for it, or choose another --out.", failure);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw SkerryException.Resource($"Could not write in {root}: {failure.Message}", failure);
        }
    }

    private IReadOnlyList<string> OwnFiles()
    {
        try
        {
            return HasResult ? [RunRecord.Name, .. RunRecord.Read(Root).Files] : [];
        }
        catch (SkerryException)
        {
            // Somebody else's run.json, or a damaged one, vouches for nothing.
            return [];
        }
    }

    private void RequireOwn(IEnumerable<string> files)
    {
        if (files.Except(OwnFiles()).Where(file => Path.Exists(Path.Combine(Root, file))).ToList() is [_, ..] foreign)
        {
            throw SkerryException.Input($"{Root} holds {Text.List(foreign)}, which no run.json of Skerry's lists as its own, "
                + "and --force replaces only Skerry's own files. Move that aside, or choose another --out.");
        }
    }

    /// <summary>Safe to repeat from any point. summary.json goes first and comes last, so a folder that has one is whole.</summary>
    private void MoveOut(IReadOnlyList<string> files) => Disk.Guard(Root, _ =>
    {
        if (File.Exists(Path.Combine(Staging, ResultFiles.Summary)))
        {
            Delete(ResultFiles.Summary);
        }

        foreach (var stale in OwnFiles().Except([RunRecord.Name, .. files]))
        {
            Delete(stale);
        }

        foreach (var file in files.OrderBy(file => file == ResultFiles.Summary).Append(RunRecord.Name))
        {
            if (File.Exists(Path.Combine(Staging, file)))
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(Root, file))!);
                File.Move(Path.Combine(Staging, file), Path.Combine(Root, file), overwrite: true);
            }
        }

        DiscardStaging();
    });

    /// <summary>Deletes a file, and the subfolders that this leaves empty.</summary>
    private void Delete(string file)
    {
        if (File.Exists(Path.Combine(Root, file)))
        {
            File.Delete(Path.Combine(Root, file));
            while ((file = Path.GetDirectoryName(file)!).Length > 0
                && !Directory.EnumerateFileSystemEntries(Path.Combine(Root, file)).Any())
            {
                Directory.Delete(Path.Combine(Root, file));
            }
        }
    }
}
