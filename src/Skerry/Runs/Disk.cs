namespace Skerry.Runs;

/// <summary>Writing that leaves a file whole or as it was, and names the file when the disk refuses.</summary>
internal static class Disk
{
    /// <summary>Writes a new file. Only a durable one is sure to outlast a power cut, and it costs a wait for the disk.</summary>
    public static void Write(string folder, Output output, bool durable) => Guard(Path.Combine(folder, output.Path), path =>
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using var stream = new FileStream(path, FileMode.Create, FileAccess.ReadWrite, FileShare.Read, 1 << 16);
        output.Write(stream);
        stream.Flush(durable);
    });

    /// <summary>Writes beside the file, then renames.</summary>
    public static void Replace(string folder, Output output, bool durable = true)
    {
        var partial = output with { Path = output.Path + ".partial" };
        try
        {
            Write(folder, partial, durable);
            Guard(Path.Combine(folder, output.Path), path => File.Move(Path.Combine(folder, partial.Path), path, overwrite: true));
        }
        finally
        {
            if (File.Exists(Path.Combine(folder, partial.Path)))
            {
                File.Delete(Path.Combine(folder, partial.Path));
            }
        }
    }

    /// <summary>Writes one file that the user named, which may be replaced only if they said so.</summary>
    public static void WriteNamed(Output output, bool force)
    {
        RequireFree(output.Path, force);
        Replace("", output, durable: force);
    }

    public static void RequireFree(string path, bool force)
    {
        if (Directory.Exists(path) || (File.Exists(path) && !force))
        {
            throw SkerryException.Input(Directory.Exists(path) ? $"{path} is a folder, and --out must name a file."
                : $"{path} already exists. Choose another --out, or replace it with --force.");
        }
    }

    public static Output CopyOf(string folder, string file) => new(file, stream =>
    {
        using var source = File.OpenRead(Path.Combine(folder, file));
        source.CopyTo(stream);
    });

    public static void Guard(string path, Action<string> change)
    {
        try
        {
            change(path);
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" })
        {
            // The last is how .NET reports a limit on file size.
            throw SkerryException.Resource($"Could not write {path}: {failure.Message}", failure);
        }
    }
}
