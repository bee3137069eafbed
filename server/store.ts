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
/** How long a client may be away and still have its resent changes recognised. */
const SESSION_MS = 30 * 24 * 3600 * 1000;

export interface StoredRoom {
  /** Only the latest opening of a room may write to it. */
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

/** The rooms' persistent entities, in one SQLite file. Several processes of one machine may share it. */
export class Store {
  #db: Database.Database;
  #statements = new Map<string, Database.Statement>();

  constructor(folder: string) {
    mkdirSync(folder, { recursive: true });
    const path = join(folder, 'prefab-sync.sqlite');
    const db = (this.#db = new Database(path));
    // With FULL, a commit has reached the disk when it returns.
    db.exec('PRAGMA busy_timeout = 5000; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;');
    this.#transaction(() => {
      const [{ user_version: version }] = this.#all<{ user_version: number }>('PRAGMA user_version') as [
        { user_version: number },
      ];
      if (version > MIGRATIONS.length)
        throw new Error(
          `${path} has schema version ${version}, and this release reads up to ${MIGRATIONS.length}. Update verge3d-prefab.`,
        );
      for (const step of MIGRATIONS.slice(version)) db.exec(step);
      db.exec(`PRAGMA user_version = ${MIGRATIONS.length}`);
      this.#run('DELETE FROM sessions WHERE seen < ?', Date.now() - SESSION_MS);
    });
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

  #transaction<T>(run: () => T): T {
    this.#db.exec('BEGIN IMMEDIATE');
    try {
      const result = run();
      this.#db.exec('COMMIT');
      return result;
    } catch (error) {
      if (this.#db.inTransaction) this.#db.exec('ROLLBACK');
      throw error;
    }
  }

  epochOf(room: string): number | undefined {
    return this.#all<{ epoch: number }>('SELECT epoch FROM rooms WHERE room = ?', room)[0]?.epoch;
  }

  open(room: string): StoredRoom {
    return this.#transaction(() => {
      this.#run('INSERT INTO rooms VALUES (?, 1) ON CONFLICT DO UPDATE SET epoch = epoch + 1', room);
      const rows = this.#all<{ id: string; data: string | null }>(
        'SELECT id, data FROM entities WHERE room = ? ORDER BY rowid',
        room,
      );
      return {
        epoch: this.epochOf(room)!,
        entities: rows.flatMap(({ data }) => (data === null ? [] : [JSON.parse(data) as SharedEntity])),
        gone: rows.flatMap(({ id, data }) => (data === null ? [id] : [])),
      };
    });
  }

  lastSeq(room: string, session: string): number {
    return (
      this.#all<{ seq: number }>('SELECT seq FROM sessions WHERE room = ? AND session = ?', room, session)[0]?.seq ?? 0
    );
  }

  /** Stores all of it, or throws and stores none. */
  write(room: string, epoch: number, { entities, sessions }: Writes): void {
    this.#transaction(() => {
      if (this.epochOf(room) !== epoch) throw new Error('The room has been opened by another process.');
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
    });
  }

  close(): void {
    this.#db.close();
  }
}
