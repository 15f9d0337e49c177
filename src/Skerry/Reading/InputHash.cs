using System.Security.Cryptography;
using System.Text;

namespace Skerry.Reading;

/// <summary>The SHA-256 of an input. That of a folder is the hash of what sha256sum prints for the files that are read.</summary>
internal static class InputHash
{
    private const int BufferBytes = 1 << 18;

    /// <summary>False for what can be read only once, such as a pipe.</summary>
    public static bool CanHash(string path) => path != "-" && (Directory.Exists(path) || InputFile.IsPlainFile(path));

    /// <summary>On a thread of its own, since a large file takes seconds.</summary>
    public static Task<string> Start(string path) =>
        Task.Factory.StartNew(() => Of(path), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public static string Of(string path)
    {
        var buffer = new byte[BufferBytes];
        if (!Directory.Exists(path))
        {
            return OfFile(path, buffer);
        }

        var listing = (MatrixFiles.FilesOf(path) ?? SampleFolder.Files(path, new ReadLog(), CancellationToken.None))
            .Select(file => Path.GetRelativePath(path, file).Replace('\\', '/'))
            .Order(StringComparer.Ordinal)
            .Select(name => $"{OfFile(Path.Combine(path, name), buffer)}  {name}\n");
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(listing))));
    }

    private static string OfFile(string path, byte[] buffer)
    {
        using var file = InputFile.Open(path);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        while (file.Read(buffer) is > 0 and var count)
        {
            hash.AppendData(buffer, 0, count);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
