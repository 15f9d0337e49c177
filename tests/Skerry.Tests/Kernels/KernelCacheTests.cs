using Skerry.Compute;
using Skerry.Kernels;

namespace Skerry.Tests.Kernels;

[Collection(nameof(OpenCL))]
public class KernelCacheTests
{
    private static readonly Type Kernel = typeof(GroupProbe);
    private static readonly byte[] Code = [1, 2, 3, 4, 5];

    [Fact]
    public void AnEntryIsFoundForItsOwnKernelAndDeviceAlone()
    {
        using var scratch = new Scratch();
        new KernelCache(scratch["cache"]).Keep(Kernel, "a card", Code);
        var later = new KernelCache(scratch["cache"]);
        Assert.Equal(Code, later.Find(Kernel, "a card"));
        Assert.Null(later.Find(Kernel, "another card"));
        Assert.Null(later.Find(typeof(LaneProbe), "a card"));
    }

    [Fact]
    public void AnEntryThatIsCutShortOrHasAnyByteChangedIsNotUsedAndIsReplaced()
    {
        using var scratch = new Scratch();
        var cache = new KernelCache(scratch.Root);
        cache.Keep(Kernel, "a card", Code);
        var path = Directory.GetFiles(scratch.Root).Single();
        var whole = File.ReadAllBytes(path);
        for (var at = 0; at < whole.Length; at++)
        {
            File.WriteAllBytes(path, whole[..at]);
            Assert.Null(cache.Find(Kernel, "a card"));
            File.WriteAllBytes(path, [.. whole[..at], (byte)~whole[at], .. whole[(at + 1)..]]);
            Assert.Null(cache.Find(Kernel, "a card"));
        }

        cache.Keep(Kernel, "a card", Code);
        Assert.Equal(Code, cache.Find(Kernel, "a card"));
    }

    [Fact]
    public void AnEntryUnderAnothersNameIsNotUsed()
    {
        using var scratch = new Scratch();
        var cache = new KernelCache(scratch.Root);
        cache.Keep(Kernel, "a card", Code);
        var first = Directory.GetFiles(scratch.Root).Single();
        cache.Keep(Kernel, "another card", [9]);
        File.Copy(Directory.GetFiles(scratch.Root).Single(path => path != first), first, overwrite: true);
        Assert.Null(cache.Find(Kernel, "a card"));
    }

    [Fact]
    public void AFolderThatCannotBeMadeCostsOnlyTheEntry()
    {
        using var scratch = new Scratch();
        var cache = new KernelCache(Path.Combine(scratch.Write("a file", ""), "cache"));
        cache.Keep(Kernel, "a card", Code);
        Assert.Null(cache.Find(Kernel, "a card"));
    }

    [Fact]
    public void TheOldestEntriesMakeRoomAndOtherFilesStay()
    {
        using var scratch = new Scratch();
        var cache = new KernelCache(scratch.Root, room: 50);
        cache.Keep(Kernel, "old", Code);
        var notes = scratch.Write("notes.txt", new string('x', 100));
        Array.ForEach(Directory.GetFiles(scratch.Root), path => File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddDays(-1)));
        cache.Keep(Kernel, "new", Code);
        Assert.Null(cache.Find(Kernel, "old"));
        Assert.Equal(Code, cache.Find(Kernel, "new"));
        Assert.True(File.Exists(notes));
    }

    [Fact]
    public void OpenCLRunsACachedBinaryWithoutCompilingAndCompilesAgainIfTheDriverRefusesIt()
    {
        var cache = new OneEntry();
        RunOnce();
        RunOnce();
        Assert.Equal(1, cache.Compilations);
        cache.Entry = Code;
        RunOnce();
        Assert.Equal(2, cache.Compilations);

        void RunOnce()
        {
            using var device = DeviceCatalog.Open(OpenCL.Id, cache);
            Assert.Equal([1, 0, 3, 2], new FaultyKernel(Fault.None).RunOn(device)[..4]);
        }
    }

    private sealed class OneEntry : IKernelCache
    {
        public byte[]? Entry { get; set; }

        public int Compilations { get; private set; }

        public byte[]? Find(Type kernel, string device) => Entry;

        public void Keep(Type kernel, string device, byte[] code)
        {
            Entry = code;
            Compilations++;
        }
    }
}
