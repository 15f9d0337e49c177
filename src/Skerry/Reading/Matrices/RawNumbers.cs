using System.Runtime.InteropServices;

namespace Skerry.Reading;

/// <summary>Little-endian numbers that fill a file from some offset to its end.</summary>
internal sealed class RawNumbers : NumberArray
{
    private readonly string path;
    private readonly long offset;
    private readonly int size;
    private readonly CancellationToken cancellation;

    private RawNumbers(string path, long offset, int length, NumberKind kind, int size, CancellationToken cancellation)
        : base(length, kind, size)
    {
        this.path = path;
        this.offset = offset;
        this.size = size;
        this.cancellation = cancellation;
    }

    public static RawNumbers In(string path, long offset, NumberKind kind, int size, CancellationToken cancellation)
    {
        var name = Path.GetFileName(path);
        if (!File.Exists(path))
        {
            throw SkerryException.Input($"There is no file {name}.");
        }

        using var file = InputFile.Open(path);
        var (length, rest) = Math.DivRem(file.Length - offset, size);
        return length < 0 || rest != 0 ? throw SkerryException.Input($"{name} is truncated or damaged: it ends within a number.")
            : length > Limits.Cells ? throw Limits.Exceeded(name, Limits.Cells, "number")
            : new RawNumbers(path, offset, (int)length, kind, size, cancellation);
    }

    protected override void Read<TStored>(int start, Span<TStored> destination)
    {
        cancellation.ThrowIfCancellationRequested();
        using var file = InputFile.Open(path);
        file.Position = offset + ((long)start * size);
        file.ReadExactly(MemoryMarshal.AsBytes(destination));
    }
}
