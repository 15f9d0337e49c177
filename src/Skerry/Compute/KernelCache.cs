using System.Security.Cryptography;
using System.Text;
using Skerry.Kernels;

namespace Skerry.Compute;

/// <summary>
/// Compiled kernels on disk, a file each. A file is named by the build, the kernel and the device, and starts with a hash of that name and
/// its content, so one that is damaged, half written or misplaced is not used. A folder that cannot be read or written costs only time.
/// </summary>
/// <param name="folder">Where the files are.</param>
/// <param name="room">The bytes that they may take. The oldest go first.</param>
internal sealed class KernelCache(string folder, long room = 256 << 20) : IKernelCache
{
    /// <summary>The environment variable that names the cache's folder, or is "off".</summary>
    public const string Variable = "SKERRY_CACHE";

    private const string Extension = ".skerry-kernel";

    /// <summary>The user's cache; null if it is turned off or the user has no home.</summary>
    public static KernelCache? Default => Environment.GetEnvironmentVariable(Variable) switch
    {
        "off" => null,
        null or "" => UserCaches() is { } caches ? new(Path.Combine(caches, "skerry")) : null,
        var named => new(named),
    };

    public byte[]? Find(Type kernel, string device)
    {
        var key = KeyOf(kernel, device);
        try
        {
            var entry = File.ReadAllBytes(PathOf(key));
            var code = entry[Math.Min(SHA256.HashSizeInBytes, entry.Length)..];
            return entry.AsSpan().StartsWith(Seal(key, code)) ? code : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Keep(Type kernel, string device, byte[] code)
    {
        var key = KeyOf(kernel, device);
        try
        {
            // A driver will run what is here, so nobody else may write it.
            var entries = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(folder)
                : Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

            // Other runs may be reading or writing the same entry. A draft that is left behind goes when it is among the oldest.
            var draft = PathOf(Guid.NewGuid().ToByteArray());
            File.WriteAllBytes(draft, [.. Seal(key, code), .. code]);
            File.Move(draft, PathOf(key), overwrite: true);
            Trim(entries);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The kernel will be compiled again next time.
        }
    }

    private static string? UserCaches()
    {
        if (Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { } named && Path.IsPathRooted(named))
        {
            return named;
        }

        var home = Environment.GetFolderPath(
            OperatingSystem.IsWindows() ? Environment.SpecialFolder.LocalApplicationData : Environment.SpecialFolder.UserProfile);
        return home.Length == 0 ? null : OperatingSystem.IsWindows() ? home : Path.Combine(home, ".cache");
    }

    /// <summary>The compiler gives a module a new version id whenever its code, or a library that it refers to, changes.</summary>
    private static byte[] KeyOf(Type kernel, string device)
    {
        var builds = Parts(kernel).Append(typeof(KernelCompiler)).Select(type => type.Module.ModuleVersionId);
        return SHA256.HashData(Encoding.UTF8.GetBytes($"{string.Join(' ', builds)}\n{kernel}\n{device}"));

        static IEnumerable<Type> Parts(Type type) => type.GenericTypeArguments.SelectMany(Parts).Append(type);
    }

    private static byte[] Seal(byte[] key, byte[] code) => SHA256.HashData([.. key, .. code]);

    private string PathOf(byte[] key) => Path.Combine(folder, Convert.ToHexStringLower(key) + Extension);

    private void Trim(DirectoryInfo entries)
    {
        var taken = 0L;
        foreach (var entry in entries.GetFiles($"*{Extension}").OrderByDescending(entry => entry.LastWriteTimeUtc))
        {
            taken += entry.Length;
            if (taken > room)
            {
                entry.Delete();
            }
        }
    }
}
