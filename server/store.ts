import Database from 'libsql';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { SharedEntity } from '../sync/protocol.js';

/** Step N takes the schema from version N to N + 1. Released steps never change. */
const MIGRATIONS = [
  `CREATE TABLE rooms (room TEXT PRIMARY KEY, epoch INTEGER NOT NULL) WITHOUT ROWID;
   CREATE TABLE entities (room TEXT NOT NULL, id TEXT NOT NULL, data TEXT, PRIMARY KEY (room, id));
   CREATE TABLE sessions (room TEXT NOT NULL, session TEXT NOT NULL, seq INTEGER NOT NULL, seen INTEGER NOT NULL, PRIMARY KEY (room, session)) WITHOUT ROWID;`,
];
const DAY_MS = 24 * 3600 * 1000;
/** How long a client may be away and still have its resent changes recognised. */
const SESSION_MS = 30 * DAY_MS;

export interface StoredRoom {
  /** Counts the room's writes. Only a process that has seen the last may make the next. */
  epoch: number;
  entities: SharedEntity[];
  gone: string[];
}

export interface Writes {
  /** By id: the entity, `'gone'` for a released marker, or undefined to forget it. */
  entities: Map<string, SharedEntity | 'gone' | undefined>;
  /** The last `seq` of each session that caused these. */
  sessions: Map<string, number>;
}

/** Another process has written to the room. */
export class OutdatedError extends Error {}

/** Why the store has failed, in a few plain words. */
export function causeOf(error: unknown): string {
  const { message } = error as Error;
  return /locked|busy/i.test(message)
    ? 'another program has locked it'
    : /full|I\/O/i.test(message)
      ? 'its disk is full or failing'
      : message;
}

/**
 * The rooms' persistent entities, in one SQLite file. Several processes of one machine may share it. It never waits for a
 * lock, which would stop the whole process: a write throws, and is tried again. Reading takes no lock.
 */
export class Store {
  #db: Database.Database;
  #statements = new Map<string, Database.Statement>();

  #tidiedAt = 0;
  #measured = { at: -Infinity, bytes: 0 };

  constructor(folder: string) {
    mkdirSync(folder, { recursive: true });
    const path = join(folder, 'prefab-sync.sqlite');
    const db = new Database(path);
    this.#db = db;
    const versionOf = () => this.#all<{ user_version: number }>('PRAGMA user_version')[0]!.user_version;
    try {
      // With FULL, a commit has reached the disk when it returns.
      db.exec('PRAGMA busy_timeout = 5000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;');
      if (versionOf() < MIGRATIONS.length)
        this.#transaction(() => {
          for (const step of MIGRATIONS.slice(versionOf())) db.exec(step);
          db.exec(`PRAGMA user_version = ${MIGRATIONS.length}`);
        });
      db.exec('PRAGMA busy_timeout = 0');
    } catch (error) {
      throw new Error(`${path} cannot be opened: ${causeOf(error)}.`, { cause: error });
    }
    if (versionOf() > MIGRATIONS.length)
      throw new Error(
        `${path} has schema version ${versionOf()}, and this release reads up to ${MIGRATIONS.length}. Update verge3d-prefab.`,
      );
    try {
      this.#transaction(() => this.#tidy());
    } catch {
      // It is locked or full. The first write does this too.
      this.#tidiedAt = 0;
    }
  }

  /** Forgets old sessions, and rooms of which nothing else is left. */
  #tidy(): void {
    if (Date.now() < this.#tidiedAt + DAY_MS) return;
    this.#tidiedAt = Date.now();
    this.#run('DELETE FROM sessions WHERE seen < ?', Date.now() - SESSION_MS);
    this.#run(`DELETE FROM rooms WHERE NOT EXISTS (SELECT 1 FROM entities WHERE entities.room = rooms.room)
      AND NOT EXISTS (SELECT 1 FROM sessions WHERE sessions.room = rooms.room)`);
  }

  /** The bytes in use, as of this process's last write, or at most a second ago. */
  get bytes(): number {
    if (performance.now() > this.#measured.at + 1000) {
      const sql =
        'SELECT (page_count - freelist_count) * page_size AS bytes FROM pragma_page_count, pragma_freelist_count, pragma_page_size';
      this.#measured.at = performance.now();
      try {
        this.#measured.bytes = this.#all<{ bytes: number }>(sql)[0]!.bytes;
      } catch {
        // The last figure will do. A write reports what is wrong.
      }
    }
    return this.#measured.bytes;
  }

  #prepared(sql: string): Database.Statement {
    if (!this.#statements.has(sql)) this.#statements.set(sql, this.#db.prepare(sql));
    return this.#statements.get(sql)!;
  }

  #run(sql: string, ...values: (string | number | null)[]): void {
    this.#prepared(sql).run(values);
  }

  #all<Row>(sql: string, ...values: string[]): Row[] {
    return this.#prepared(sql).all(values) as Row[];
  }

  #transaction<T>(run: () => T, begin = 'BEGIN IMMEDIATE'): T {
    this.#db.exec(begin);
    try {
      const result = run();
      this.#db.exec('COMMIT');
      return result;
    } catch (error) {
      if (this.#db.inTransaction) this.#db.exec('ROLLBACK');
      // A statement that has failed would fail again.
      this.#statements.clear();
      throw error;
    }
  }

  epochOf(room: string): number {
    return this.#all<{ epoch: number }>('SELECT epoch FROM rooms WHERE room = ?', room)[0]?.epoch ?? 0;
  }

  read(room: string): StoredRoom {
    return this.#transaction(() => {
      const rows = this.#all<{ id: string; data: string | null }>(
        'SELECT id, data FROM entities WHERE room = ? ORDER BY rowid',
        room,
      );
      return {
        epoch: this.epochOf(room),
        entities: rows.flatMap(({ data }) => (data === null ? [] : [JSON.parse(data) as SharedEntity])),
        gone: rows.flatMap(({ id, data }) => (data === null ? [id] : [])),
      };
    }, 'BEGIN');
  }

  lastSeq(room: string, session: string): number {
    return (
      this.#all<{ seq: number }>('SELECT seq FROM sessions WHERE room = ? AND session = ?', room, session)[0]?.seq ?? 0
    );
  }

  /** Stores all of it, which takes the room to the next epoch, or throws and stores none. */
  write(room: string, epoch: number, { entities, sessions }: Writes): void {
    this.#transaction(() => {
      if (this.epochOf(room) !== epoch) throw new OutdatedError();
      this.#run('INSERT OR REPLACE INTO rooms VALUES (?, ?)', room, epoch + 1);
      for (const [id, entity] of entities) {
        if (!entity) this.#run('DELETE FROM entities WHERE room = ? AND id = ?', room, id);
        else
          this.#run(
            'INSERT INTO entities VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET data = excluded.data',
            room,
            id,
            entity === 'gone' ? null : JSON.stringify(entity),
          );
      }
      for (const [session, seq] of sessions)
        this.#run('INSERT OR REPLACE INTO sessions VALUES (?, ?, ?, ?)', room, session, seq, Date.now());
      this.#tidy();
    });
    this.#measured.at = -Infinity;
  }

  close(): void {
    this.#db.close();
  }
}
