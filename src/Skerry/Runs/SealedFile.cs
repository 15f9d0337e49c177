using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;

namespace Skerry.Runs;

/// <summary>
/// The frame of the binary files: an 8-byte tag, the format, the content, and a CRC-32C of all that. Numbers are little-endian.
/// The checksum is verified before any content is read, so a reader can trust every length.
/// </summary>
internal static class SealedFile
{
    /// <summary>Arrays go in pieces of this many elements, since a span of bytes cannot cover the largest.</summary>
    private const int Piece = 1 << 20;

    public static void Write(Stream stream, string tag, Action<BinaryWriter> content)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write(Encoding.ASCII.GetBytes(tag));
        writer.Write(Formats.Current);
        content(writer);
        writer.Write(Checksum(stream, stream.Position));
    }

    public static T Read<T>(string path, string tag, Func<BinaryReader, T> content, string advice = "")
    {
        using var reader = new BinaryReader(File.Exists(path) ? File.OpenRead(path) : throw SkerryException.Input($"{path} is missing."));
        var stream = reader.BaseStream;
        if (stream.Length < tag.Length + 8 || Checksum(stream, stream.Length - sizeof(uint)) != reader.ReadUInt32())
        {
            throw Formats.Damaged(path, $"Its checksum does not match. {advice}".TrimEnd());
        }

        stream.Position = 0;
        if (Encoding.ASCII.GetString(reader.ReadBytes(tag.Length)) != tag)
        {
            throw Formats.Damaged(path, "It is another kind of file.");
        }

        Formats.RequireKnown(reader.ReadInt32(), path);
        return content(reader);
    }

    /// <summary>The checksum that a file states, as a fingerprint of its content.</summary>
    public static uint Seal(string path)
    {
        using var reader = new BinaryReader(File.OpenRead(path));
        reader.BaseStream.Seek(-sizeof(uint), SeekOrigin.End);
        return reader.ReadUInt32();
    }

    public static void WriteArray<T>(this BinaryWriter writer, T[] values, int? count = null)
        where T : unmanaged
    {
        writer.Write(count ?? values.Length);
        for (var rest = values.AsSpan(0, count ?? values.Length); !rest.IsEmpty; rest = rest[Math.Min(rest.Length, Piece)..])
        {
            writer.BaseStream.Write(MemoryMarshal.AsBytes(rest[..Math.Min(rest.Length, Piece)]));
        }
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var values = new T[reader.ReadInt32()];
        for (var rest = values.AsSpan(); !rest.IsEmpty; rest = rest[Math.Min(rest.Length, Piece)..])
        {
            reader.ReadExactly(MemoryMarshal.AsBytes(rest[..Math.Min(rest.Length, Piece)]));
        }

        return values;
    }

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<T> read) =>
        [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => read())];

    /// <summary>Of the stream's first bytes. The stream is left just after them.</summary>
    private static uint Checksum(Stream stream, long length)
    {
        var crc = new Crc32(Crc32ParameterSet.Crc32C);
        var buffer = new byte[1 << 16];
        for (stream.Position = 0; length > 0; length -= buffer.Length)
        {
            var block = buffer.AsSpan(0, (int)Math.Min(length, buffer.Length));
            stream.ReadExactly(block);
            crc.Append(block);
        }

        return crc.GetCurrentHashAsUInt32();
    }
}
