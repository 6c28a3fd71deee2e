namespace Boids.Gpu.Mpi;

/// <summary>The ranks of a job. Calls come one at a time, from any thread. A message is under 2 GB.</summary>
internal interface ICommunicator
{
    int Rank { get; }

    int Size { get; }

    /// <summary>May wait until the other rank receives. Messages between two ranks keep their order.</summary>
    void Send(int to, ReadOnlySpan<byte> message);

    /// <summary>Waits for the next message that a rank sends.</summary>
    byte[] Receive(int from);

    /// <summary>A rank whose message is waiting, if there is one.</summary>
    int? Waiting();

    /// <summary>Sends to one rank while receiving from another, so a ring cannot deadlock. Null is nobody, as past a wall.</summary>
    byte[] Exchange(int? to, ReadOnlySpan<byte> message, int? from);

    /// <summary>Every rank's message, by rank. Every rank must call it.</summary>
    byte[][] AllGather(ReadOnlySpan<byte> message);
}
